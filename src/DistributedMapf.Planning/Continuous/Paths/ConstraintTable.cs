using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// One agent's constraints, as the intervals in which each move may not start. A move's intervals are worked out
/// when a search first asks for them, then sorted and joined.
/// </summary>
internal sealed class ConstraintTable(CollisionTable collisions)
{
    private const int Unconstrained = -1;
    private const int EndOfList = -1;

    private readonly MoveGraph graph = collisions.Graph;
    private readonly VertexEntry[] vertices = new VertexEntry[collisions.Graph.Points.Length];

    /// <summary>The constraints on single moves, as a linked list for each vertex that moves leave.</summary>
    private readonly List<(ContinuousConstraint Constraint, int Next)> onMoves = [];
    private readonly List<Area> areas = [];

    /// <summary>The constraints near each vertex that has been asked about, side by side.</summary>
    private readonly List<ContinuousConstraint> near = [];

    /// <summary>
    /// A row for each such vertex: first its range in <see cref="near"/>, and then for each of its moves the range in
    /// <see cref="intervals"/>, which begins at -1 until it has been worked out.
    /// </summary>
    private readonly List<(int First, int End)> slots = [];
    private readonly List<Interval> intervals = [];
    private Obstacles? obstacles;

    /// <summary>Rises at each <see cref="Clear"/>, which makes every vertex's entry out of date at no cost.</summary>
    private long generation;

    /// <summary>The earliest time at which the agent may end its path.</summary>
    public long EarliestArrival { get; private set; }

    public long LatestArrival { get; private set; }

    public void Clear(Obstacles? obstacles = null)
    {
        onMoves.Clear();
        areas.Clear();
        near.Clear();
        slots.Clear();
        intervals.Clear();
        this.obstacles = obstacles;
        generation++;
        EarliestArrival = 0;
        LatestArrival = Ticks.Never;
    }

    /// <summary>All constraints must be added before the first question.</summary>
    public void Add(ReadOnlySpan<ContinuousConstraint> constraints)
    {
        foreach (var constraint in constraints)
        {
            switch (constraint.Kind)
            {
                case ContinuousConstraintKind.Arrival when constraint.Times.Last == Ticks.Never:
                    LatestArrival = Math.Min(LatestArrival, constraint.Times.First - 1);
                    break;
                case ContinuousConstraintKind.Arrival:
                    EarliestArrival = Math.Max(EarliestArrival, constraint.Times.Last + 1);
                    break;
                case ContinuousConstraintKind.Move:
                    ref var entry = ref vertices[graph.Sources[constraint.Subject]];
                    onMoves.Add((constraint, HeadOf(entry)));
                    entry.HeadGeneration = generation;
                    entry.Head = onMoves.Count - 1;
                    break;
                case ContinuousConstraintKind.OtherMoves:
                    areas.Add(new(constraint, default, double.PositiveInfinity));
                    break;
                default:
                    areas.Add(AreaAround(constraint));
                    break;
            }
        }
    }

    /// <summary>
    /// Keeps the agent from parking until the last obstacle has passed its goal, which is when it can wait there for
    /// ever.
    /// </summary>
    public void ArriveAfterObstacles(int goal)
    {
        if (Blocked(goal, graph.WaitAt(goal)) is [.., var last])
            EarliestArrival = Math.Max(EarliestArrival, last.Last + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Constrains(int vertex) => RowOf(vertex) != Unconstrained;

    /// <summary>
    /// The first allowed start of a move, at the time or a whole number of steps later. It is at least
    /// <see cref="Ticks.Never"/> if there is none.
    /// </summary>
    public long NextStart(int vertex, int move, long time, long step)
    {
        foreach (var blocked in Blocked(vertex, move))
        {
            if (blocked.First > time)
                break;
            time = Ticks.StepUp(time, step, blocked.Last + 1);
        }

        return time;
    }

    /// <summary>The last start of a move that is allowed, up to a time.</summary>
    public long LastStart(int vertex, int move, long time)
    {
        foreach (var blocked in Blocked(vertex, move))
        {
            if (blocked.Contains(time))
                return blocked.First - 1;
        }

        return time;
    }

    /// <summary>
    /// When an agent that is on a vertex at a time, and waits again and again, must leave; <see cref="Ticks.Never"/> if
    /// it need not.
    /// </summary>
    public long MustLeave(int vertex, long time)
    {
        foreach (var blocked in Blocked(vertex, graph.WaitAt(vertex)))
        {
            if (blocked.Last < time)
                continue;
            var firstWait = Ticks.StepUp(time, graph.Wait, blocked.First);
            if (firstWait <= blocked.Last)
                return firstWait;
        }

        return Ticks.Never;
    }

    private ReadOnlySpan<Interval> Blocked(int vertex, int move)
    {
        var row = RowOf(vertex);
        if (row == Unconstrained)
            return default;
        ref var slot = ref CollectionsMarshal.AsSpan(slots)[row + 1 + move - graph.Offsets[vertex]];
        if (slot.First < 0)
            slot = Gather(move, slots[row]);
        return CollectionsMarshal.AsSpan(intervals)[slot.First..slot.End];
    }

    private (int First, int End) Gather(int move, (int First, int End) constraints)
    {
        var first = intervals.Count;
        foreach (ref var constraint in CollectionsMarshal.AsSpan(near)[constraints.First..constraints.End])
        {
            if (constraint.BlockedStarts(move, collisions) is { IsEmpty: false } blocked)
                intervals.Add(blocked);
        }

        obstacles?.Routes.AddBlockedStarts(move, obstacles.Ignored, intervals);
        var end = first + SortAndJoin(CollectionsMarshal.AsSpan(intervals)[first..]);
        CollectionsMarshal.SetCount(intervals, end);
        return (first, end);
    }

    /// <summary>Joins the intervals that overlap or touch, moves the results to the front, and counts them.</summary>
    private static int SortAndJoin(Span<Interval> intervals)
    {
        intervals.Sort();
        var count = 0;
        foreach (var interval in intervals)
        {
            if (count > 0 && interval.First <= intervals[count - 1].Last + 1)
            {
                ref var previous = ref intervals[count - 1];
                previous = previous with { Last = Math.Max(previous.Last, interval.Last) };
            }
            else
            {
                intervals[count] = interval;
                count++;
            }
        }

        return count;
    }

    /// <summary>The circle outside which no move can start that meets the constraint's move or parked agent.</summary>
    private Area AreaAround(ContinuousConstraint constraint)
    {
        var move = constraint.Kind == ContinuousConstraintKind.Colliding
            ? constraint.Subject
            : graph.WaitAt(constraint.Subject);
        var sweep = graph.SweepOf(move);
        var middle = sweep.At(sweep.Duration / 2);
        var halfLength = middle.DistanceTo(sweep.At(sweep.Duration));
        var radius = halfLength + graph.CollisionDistance + MoveGraph.Scale.ToUnits(graph.Longest) + Motion.Tolerance;
        return new(constraint, middle, radius * radius);
    }

    private int HeadOf(in VertexEntry entry) => entry.HeadGeneration == generation ? entry.Head : EndOfList;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RowOf(int vertex) =>
        vertices[vertex].RowGeneration == generation ? vertices[vertex].Row : AddRow(vertex);

    /// <summary>
    /// Collects the constraints near a vertex, and gives it a row of slots if anything constrains it.
    /// </summary>
    private int AddRow(int vertex)
    {
        ref var entry = ref vertices[vertex];
        var first = near.Count;
        for (var index = HeadOf(entry); index != EndOfList; index = onMoves[index].Next)
            near.Add(onMoves[index].Constraint);
        var (x, y) = graph.Points[vertex];
        foreach (ref var area in CollectionsMarshal.AsSpan(areas))
        {
            var across = x - area.Middle.X;
            var down = y - area.Middle.Y;
            if ((across * across) + (down * down) < area.SquareRadius)
                near.Add(area.Constraint);
        }

        entry.RowGeneration = generation;
        entry.Row = near.Count == first && obstacles is null ? Unconstrained : slots.Count;
        if (entry.Row == Unconstrained)
            return Unconstrained;
        slots.Add((first, near.Count));
        for (var move = graph.Offsets[vertex]; move < graph.Offsets[vertex + 1]; move++)
            slots.Add((-1, -1));
        return entry.Row;
    }

    /// <summary>A constraint on all moves from the vertices within a circle.</summary>
    private readonly record struct Area(ContinuousConstraint Constraint, Point Middle, double SquareRadius);

    /// <summary>
    /// The head of a vertex's list of constraints on moves, and its row, each with the generation it is of.
    /// </summary>
    private record struct VertexEntry(long HeadGeneration, long RowGeneration, int Head, int Row);
}
