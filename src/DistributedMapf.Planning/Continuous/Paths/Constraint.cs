using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>Checkpoints store constraints by these numbers, so new ones go last.</summary>
internal enum Ban
{
    /// <summary>The move may not start at any of the times.</summary>
    Move,

    /// <summary>No act is allowed that would collide with another agent's making the move, at whichever of the times it started.</summary>
    Shadow,

    /// <summary>From the first time on, the agent may not overlap one that stands on the vertex.</summary>
    Parked,

    /// <summary>The agent may not arrive for good at any of the times, which reach back to 0 or on for ever.</summary>
    Arrival,

    /// <summary>At the first time, the agent may not be making any move but this one.</summary>
    OtherMoves,
}

/// <summary>Something that one agent may not do. None of them applies to parking.</summary>
/// <param name="Ban">What is forbidden.</param>
/// <param name="Subject">The move or vertex that <paramref name="Ban"/> speaks of.</param>
/// <param name="Times">When.</param>
internal readonly record struct Constraint(Ban Ban, int Subject, Interval Times)
{
    public static Constraint OnMove(int move, long first, long last) => new(Ban.Move, move, new(first, last));

    public static Constraint ShadowOf(int move, long first, long last) => new(Ban.Shadow, move, new(first, last));

    public static Constraint ParkedOn(int vertex, long since) => new(Ban.Parked, vertex, new(since, Ticks.Never));

    public static Constraint ArriveAfter(long time) => new(Ban.Arrival, 0, new(0, time));

    public static Constraint ArriveBy(long time) => new(Ban.Arrival, 0, new(time + 1, Ticks.Never));

    public static Constraint OnlyMove(int move, long time) => new(Ban.OtherMoves, move, new(time, time));

    public static Constraint Read(BinaryReader reader) => new((Ban)reader.ReadInt(), reader.ReadInt(), new(reader.ReadLong(), reader.ReadLong()));

    public static void Write(BinaryWriter writer, Constraint constraint)
    {
        writer.WriteNumber((int)constraint.Ban);
        writer.WriteNumber(constraint.Subject);
        writer.WriteNumber(constraint.Times.First);
        writer.WriteNumber(constraint.Times.Last);
    }

    /// <summary>The times at which a move may not start.</summary>
    public Interval BlockedStarts(int move, Hazards hazards) => Ban switch
    {
        Ban.Move when move == Subject => Times,
        Ban.Shadow when hazards.Unsafe(move, Subject) is { IsEmpty: false } delays => new(Times.Last + delays.First, Times.First + delays.Last),
        Ban.Parked when hazards.Near(move, Subject) is { IsEmpty: false } near => new(Times.First - near.Last, Ticks.Never),
        Ban.OtherMoves when move != Subject => new(Times.First - hazards.Graph.DurationOf(move) + 1, Times.First),
        _ => Interval.Empty,
    };

    /// <summary>Holds every start that is blocked, for any move.</summary>
    public Interval Window(MoveGraph graph) => Ban switch
    {
        Ban.Move => Times,
        Ban.Shadow => new(Times.Last - Math.Max(graph.Longest, graph.Wait) - 1, Times.First + graph.DurationOf(Subject) + 1),
        Ban.OtherMoves => new(Times.First - Math.Max(graph.Longest, graph.Wait), Times.First),
        Ban.Parked => new(Times.First - Math.Max(graph.Longest, graph.Wait) - 1, Ticks.Never),
        _ => Interval.Empty,
    };

    /// <summary>Whether the act is forbidden. An agent's arrival is not an act.</summary>
    public bool Forbids(in Act act, Hazards hazards) => !act.Parks && BlockedStarts(act.Move, hazards).Contains(act.Start);
}
