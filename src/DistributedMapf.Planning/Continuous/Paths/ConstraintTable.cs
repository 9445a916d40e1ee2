using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// One agent's constraints, as the intervals in which each move may not start. A move's intervals are worked out
/// when a search first asks for them, then sorted and joined.
/// </summary>
internal sealed class ConstraintTable(Hazards hazards)
{
    private const int Unconstrained = -1;

    private readonly MoveGraph graph = hazards.Graph;
    private readonly Cell[] cells = new Cell[hazards.Graph.Points.Length];
    private readonly List<(Constraint Constraint, int Next)> onMoves = [];
    private readonly List<Area> areas = [];
    private readonly List<Constraint> near = [];
    private readonly List<(int First, int End)> slots = [];
    private readonly List<Interval> intervals = [];
    private Obstacles? obstacles;
    private long load;

    /// <summary>The earliest time at which the agent may arrive for good.</summary>
    public long EarliestArrival { get; private set; }

    public long LatestArrival { get; private set; }

    public void Clear(Obstacles? obstacles = null)
    {
        onMoves.Clear();
        areas.Clear();
        near.Clear();
        slots.Clear();
        intervals.Clear();
        (this.obstacles, load, EarliestArrival, LatestArrival) = (obstacles, load + 1, 0, Ticks.Never);
    }

    /// <summary>All constraints must be added before the first question.</summary>
    public void Add(ReadOnlySpan<Constraint> constraints)
    {
        foreach (var constraint in constraints)
        {
            if (constraint is { Ban: Ban.Arrival, Times.Last: Ticks.Never })
            {
                LatestArrival = Math.Min(LatestArrival, constraint.Times.First - 1);
            }
            else if (constraint.Ban == Ban.OtherMoves)
            {
                areas.Add(new(constraint, default, double.PositiveInfinity));
            }
            else if (constraint.Ban == Ban.Arrival)
            {
                EarliestArrival = Math.Max(EarliestArrival, constraint.Times.Last + 1);
            }
            else if (constraint.Ban == Ban.Move)
            {
                ref var cell = ref cells[graph.Sources[constraint.Subject]];
                onMoves.Add((constraint, cell.Listed == load ? cell.Head : -1));
                (cell.Listed, cell.Head) = (load, onMoves.Count - 1);
            }
            else
            {
                var sweep = graph.SweepOf(constraint.Ban == Ban.Shadow ? constraint.Subject : graph.WaitAt(constraint.Subject));
                var (middle, end) = (sweep.At(sweep.Duration / 2), sweep.At(sweep.Duration));
                var radius = middle.DistanceTo(end) + graph.Reach + Ticks.ToUnits(graph.Longest) + Motion.Tolerance;
                areas.Add(new(constraint, middle, radius * radius));
            }
        }
    }

    /// <summary>Keeps the agent from parking until the last obstacle has passed its goal, which is when a wait there is safe for good.</summary>
    public void ArriveAfterObstacles(int goal)
    {
        if (Blocked(goal, graph.WaitAt(goal)) is [.., var last])
            EarliestArrival = Math.Max(EarliestArrival, last.Last + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Constrains(int vertex) => RowOf(vertex) != Unconstrained;

    /// <summary>The first start of a move that is allowed, among the time and those whole steps later; about <see cref="Ticks.Never"/> if none.</summary>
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

    /// <summary>When an agent that is on a vertex at a time, and waits again and again, must leave; <see cref="Ticks.Never"/> if it need not.</summary>
    public long MustLeave(int vertex, long time)
    {
        foreach (var blocked in Blocked(vertex, graph.WaitAt(vertex)))
        {
            if (blocked.Last >= time && Ticks.StepUp(time, graph.Wait, blocked.First) is var first && first <= blocked.Last)
                return first;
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
            if (constraint.BlockedStarts(move, hazards) is { IsEmpty: false } blocked)
                intervals.Add(blocked);
        }

        obstacles?.Traffic.AddBlockedStarts(move, obstacles.Ignored, intervals);
        var gathered = CollectionsMarshal.AsSpan(intervals)[first..];
        gathered.Sort();
        var count = 0;
        foreach (var interval in gathered)
        {
            if (count > 0 && interval.First <= gathered[count - 1].Last + 1)
                gathered[count - 1] = gathered[count - 1] with { Last = Math.Max(gathered[count - 1].Last, interval.Last) };
            else
                gathered[count++] = interval;
        }

        CollectionsMarshal.SetCount(intervals, first + count);
        return (first, first + count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RowOf(int vertex) => cells[vertex].Opened == load ? cells[vertex].Row : Open(vertex);

    /// <summary>A vertex's row of slots: the range of the constraints near it, and then for each move the range of its intervals.</summary>
    private int Open(int vertex)
    {
        ref var cell = ref cells[vertex];
        var first = near.Count;
        for (var index = cell.Listed == load ? cell.Head : -1; index >= 0; index = onMoves[index].Next)
            near.Add(onMoves[index].Constraint);
        var (x, y) = graph.Points[vertex];
        foreach (ref var area in CollectionsMarshal.AsSpan(areas))
        {
            if (((x - area.Middle.X) * (x - area.Middle.X)) + ((y - area.Middle.Y) * (y - area.Middle.Y)) < area.SquareRadius)
                near.Add(area.Constraint);
        }

        (cell.Opened, cell.Row) = (load, near.Count == first && obstacles is null ? Unconstrained : slots.Count);
        if (cell.Row == Unconstrained)
            return Unconstrained;
        slots.Add((first, near.Count));
        for (var move = graph.Offsets[vertex]; move < graph.Offsets[vertex + 1]; move++)
            slots.Add((-1, -1));
        return cell.Row;
    }

    /// <summary>A constraint on all moves from the vertices within a circle.</summary>
    private readonly record struct Area(Constraint Constraint, Point Middle, double SquareRadius);

    /// <summary>A vertex's list of constraints on moves, and its row of slots, each with the load that it belongs to.</summary>
    private record struct Cell(long Listed, long Opened, int Head, int Row);
}
