using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Tells when two moves collide. The detection of conflicts and the constraints both ask here, so they agree to the
/// tick. On a grid the answer depends only on the two shapes and their offset, and comes from a table that fills as it
/// is used.
/// </summary>
internal sealed class CollisionTable
{
    private static readonly Interval Unknown = new(1, -1);

    private readonly MoveGraph graph;

    /// <summary>For each offset between the moves' starts, a table by their two shapes.</summary>
    private readonly Interval[]?[] tables = [];

    /// <summary>Moves that start more columns or rows apart than this cannot collide.</summary>
    private readonly int range;

    public CollisionTable(MoveGraph graph)
    {
        this.graph = graph;
        if (!graph.IsGrid)
            return;
        range = (2 * GridShape.LongestStep) + (int)Math.Ceiling(graph.CollisionDistance);
        tables = new Interval[((2 * range) + 1) * ((2 * range) + 1)][];
    }

    public MoveGraph Graph => graph;

    /// <summary>The values of (start of the move - start of the other) at which they collide.</summary>
    public Interval UnsafeDelays(int move, int other)
    {
        if (!graph.IsGrid)
            return Compute(move, other);
        var from = graph.Points[graph.Sources[move]];
        var otherFrom = graph.Points[graph.Sources[other]];
        var column = (int)(from.X - otherFrom.X) + range;
        var row = (int)(from.Y - otherFrom.Y) + range;
        if ((uint)column > 2 * range || (uint)row > 2 * range)
            return Interval.Empty;
        var offset = (row * ((2 * range) + 1)) + column;
        var table = tables[offset] ??= NewTable();
        ref var entry = ref table[(graph.Arcs[move].Shape * graph.Durations.Length) + graph.Arcs[other].Shape];
        if (entry == Unknown)
            entry = Compute(move, other);
        return entry;
    }

    /// <summary>The times from the start of a move during which it overlaps an agent that stands on a vertex.</summary>
    public Interval OverlapTimes(int move, int vertex) =>
        MoveGraph.Scale.TicksWithin(graph.SweepOf(move).OverlapTimes(graph.Points[vertex], graph.CollisionDistance));

    /// <summary>Two agents never park too near each other, as the problem has been checked for that.</summary>
    public bool Collide(in Act one, in Act other)
    {
        if (one.Parks)
            return !other.Parks && HitsParked(other, one);
        return other.Parks
            ? HitsParked(one, other)
            : UnsafeDelays(one.Move, other.Move).Contains(one.Start - other.Start);
    }

    private bool HitsParked(in Act moving, in Act parked)
    {
        var overlap = OverlapTimes(moving.Move, graph.Sources[parked.Move]);
        return !overlap.IsEmpty && moving.Start + overlap.Last >= parked.Start;
    }

    /// <summary>Measures from the other's start, so that rounding is the same wherever on a grid the two are.</summary>
    private Interval Compute(int move, int other)
    {
        var mine = graph.SweepOf(move);
        var theirs = graph.SweepOf(other);
        var offset = new Point(mine.From.X - theirs.From.X, mine.From.Y - theirs.From.Y);
        var delays = (mine with { From = offset })
            .UnsafeDelays(theirs with { From = default }, graph.CollisionDistance);
        return MoveGraph.Scale.TicksWithin(delays);
    }

    private Interval[] NewTable()
    {
        var table = new Interval[graph.Durations.Length * graph.Durations.Length];
        Array.Fill(table, Unknown);
        return table;
    }
}
