using DistributedMapf.Space;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>Checkpoints store constraints by these numbers, so new ones go last.</summary>
internal enum Ban
{
    /// <summary>The move may not start at any of the times.</summary>
    Move,

    /// <summary>The agent may do nothing that collides with another's making the move, whenever in the times that starts.</summary>
    Shadow,

    /// <summary>From the first time on, the agent may not overlap one that stands on the vertex.</summary>
    Parked,

    /// <summary>The agent may not end its path at any of the times, which either begin at 0 or never end.</summary>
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
    public Interval BlockedStarts(int move, Hazards hazards)
    {
        switch (Ban)
        {
            case Ban.Move when move == Subject:
                return Times;
            case Ban.Shadow:
                // It must collide with both the latest and the earliest start of the other move.
                var delays = hazards.Unsafe(move, Subject);
                return delays.IsEmpty ? Interval.Empty : new(Times.Last + delays.First, Times.First + delays.Last);
            case Ban.Parked:
                var overlap = hazards.Near(move, Subject);
                return overlap.IsEmpty ? Interval.Empty : new(Times.First - overlap.Last, Ticks.Never);
            case Ban.OtherMoves when move != Subject:
                return new(Times.First - hazards.Graph.DurationOf(move) + 1, Times.First);
            default:
                return Interval.Empty;
        }
    }

    /// <summary>An interval that holds the blocked starts of every move, as a quick test that an act is not affected.</summary>
    public Interval Window(MoveGraph graph)
    {
        var longest = Math.Max(graph.Longest, graph.Wait);
        return Ban switch
        {
            Ban.Move => Times,
            Ban.Shadow => new(Times.Last - longest - 1, Times.First + graph.DurationOf(Subject) + 1),
            Ban.OtherMoves => new(Times.First - longest, Times.First),
            Ban.Parked => new(Times.First - longest - 1, Ticks.Never),
            _ => Interval.Empty,
        };
    }

    /// <summary>Whether the act is forbidden. An agent's arrival is not an act.</summary>
    public bool Forbids(in Act act, Hazards hazards) => !act.Parks && BlockedStarts(act.Move, hazards).Contains(act.Start);
}
