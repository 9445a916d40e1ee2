using DistributedMapf.Space;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>Checkpoints store constraints by these numbers, so new ones go last.</summary>
internal enum ContinuousConstraintKind
{
    /// <summary>The move may not start at any of the times.</summary>
    Move,

    /// <summary>
    /// The agent may do nothing that collides with another's making the move, whenever in the times that starts.
    /// </summary>
    Colliding,

    /// <summary>From the first time on, the agent may not overlap one that stands on the vertex.</summary>
    Parked,

    /// <summary>The agent may not end its path at any of the times, which either begin at 0 or never end.</summary>
    Arrival,

    /// <summary>At the first time, the agent may not be making any move but this one.</summary>
    OtherMoves,
}

/// <summary>Something that one agent may not do. None of them applies to parking.</summary>
/// <param name="Kind">What is forbidden.</param>
/// <param name="Subject">The move or vertex that <paramref name="Kind"/> speaks of.</param>
/// <param name="Times">When.</param>
internal readonly record struct ContinuousConstraint(ContinuousConstraintKind Kind, int Subject, Interval Times)
{
    public static ContinuousConstraint OnMove(int move, long first, long last) =>
        new(ContinuousConstraintKind.Move, move, new(first, last));

    public static ContinuousConstraint CollidingWith(int move, long first, long last) =>
        new(ContinuousConstraintKind.Colliding, move, new(first, last));

    public static ContinuousConstraint ParkedOn(int vertex, long since) =>
        new(ContinuousConstraintKind.Parked, vertex, new(since, Ticks.Never));

    public static ContinuousConstraint ArriveAfter(long time) => new(ContinuousConstraintKind.Arrival, 0, new(0, time));

    public static ContinuousConstraint ArriveBy(long time) =>
        new(ContinuousConstraintKind.Arrival, 0, new(time + 1, Ticks.Never));

    public static ContinuousConstraint OnlyMove(int move, long time) =>
        new(ContinuousConstraintKind.OtherMoves, move, new(time, time));

    public static ContinuousConstraint Read(BinaryReader reader) =>
        new((ContinuousConstraintKind)reader.ReadInt(), reader.ReadInt(), new(reader.ReadLong(), reader.ReadLong()));

    public static void Write(BinaryWriter writer, ContinuousConstraint constraint)
    {
        writer.WriteNumber((int)constraint.Kind);
        writer.WriteNumber(constraint.Subject);
        writer.WriteNumber(constraint.Times.First);
        writer.WriteNumber(constraint.Times.Last);
    }

    /// <summary>The times at which a move may not start.</summary>
    public Interval BlockedStarts(int move, CollisionTable collisions)
    {
        switch (Kind)
        {
            case ContinuousConstraintKind.Move when move == Subject:
                return Times;
            case ContinuousConstraintKind.Colliding:
                // It must collide with both the latest and the earliest start of the other move.
                var delays = collisions.UnsafeDelays(move, Subject);
                return delays.IsEmpty ? Interval.Empty : new(Times.Last + delays.First, Times.First + delays.Last);
            case ContinuousConstraintKind.Parked:
                var overlap = collisions.OverlapTimes(move, Subject);
                return overlap.IsEmpty ? Interval.Empty : new(Times.First - overlap.Last, Ticks.Never);
            case ContinuousConstraintKind.OtherMoves when move != Subject:
                return new(Times.First - collisions.Graph.DurationOf(move) + 1, Times.First);
            default:
                return Interval.Empty;
        }
    }

    /// <summary>
    /// An interval that holds the blocked starts of every move, as a quick test that an act is not affected.
    /// </summary>
    public Interval Window(MoveGraph graph)
    {
        var longest = Math.Max(graph.Longest, graph.Wait);
        return Kind switch
        {
            ContinuousConstraintKind.Move => Times,
            ContinuousConstraintKind.Colliding =>
                new(Times.Last - longest - 1, Times.First + graph.DurationOf(Subject) + 1),
            ContinuousConstraintKind.OtherMoves => new(Times.First - longest, Times.First),
            ContinuousConstraintKind.Parked => new(Times.First - longest - 1, Ticks.Never),
            _ => Interval.Empty,
        };
    }

    /// <summary>Whether the act is forbidden. An agent's arrival is not an act.</summary>
    public bool Forbids(in Act act, CollisionTable collisions) =>
        !act.Parks && BlockedStarts(act.Move, collisions).Contains(act.Start);
}
