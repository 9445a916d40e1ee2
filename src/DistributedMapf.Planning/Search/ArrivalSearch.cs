namespace DistributedMapf.Planning.Search;

/// <summary>
/// Safe-interval path planning (Phillips and Likhachev, 2011): A* over (vertex, interval), keeping the earliest
/// arrival at each. It visits each interval at most once, so a long wait or a path that does not exist costs no more
/// than a search of the map. It answers for the agent and constraints now in <see cref="SafeIntervals"/>.
/// </summary>
internal sealed class ArrivalSearch(Problem problem, DistanceTables distances, SafeIntervals intervals)
{
    private const int NoVertex = -1;

    private readonly MonotoneQueue open = new();
    private readonly int[] offsets = problem.Map.Successors.Offsets;
    private readonly int[] targets = problem.Map.Successors.Targets;
    private readonly bool symmetric = problem.Map.IsGrid;
    private Label[] labels = [];
    private int stamp;

    /// <summary>The least cost of a path, or <see cref="Time.Never"/>.</summary>
    /// <param name="floor">A known lower bound; the search stops on reaching it.</param>
    public int Cost(int floor)
    {
        var goal = problem.Goals[intervals.Agent];
        if (problem.Rules.AtGoal == AtGoal.Vanish)
            return Run(new(goal, NoVertex, RestFrom: null, floor, intervals.MaxCost));
        var restFrom = intervals.EarliestRest();
        return restFrom > intervals.MaxCost ? Time.Never : Run(new(goal, NoVertex, restFrom, Math.Max(floor, restFrom), intervals.MaxCost));
    }

    /// <summary>The first step at which the agent can be at a vertex, or <see cref="Time.Never"/> if that is after the limit.</summary>
    /// <param name="vertex">Where to go.</param>
    /// <param name="limit">The last step of interest.</param>
    /// <param name="notFrom">A neighbour from which it may not step into the vertex.</param>
    public int Earliest(int vertex, int limit = Time.Never - 1, int notFrom = NoVertex) =>
        distances[intervals.Agent][vertex] == DistanceTables.Unreachable ? Time.Never : Run(new(vertex, notFrom, RestFrom: null, 0, limit));

    /// <summary>Finds the earliest arrival in every interval from which the goal is near enough to reach by that step.</summary>
    public void Flood(int cost) => Run(new(NoVertex, NoVertex, RestFrom: null, -1, cost));

    /// <summary>After <see cref="Flood"/>: the earliest arrival in a slot, or <see cref="Time.Never"/>.</summary>
    public int ArrivalIn(int slot) => labels[slot].Stamp == stamp ? labels[slot].Arrival : Time.Never;

    private int Run(Query query)
    {
        var table = distances[intervals.Agent];
        var start = problem.Starts[intervals.Agent];
        var first = intervals.SlotAt(start, 0);
        Begin();
        if (first == SafeIntervals.None || table[start] == DistanceTables.Unreachable)
            return Time.Never;
        if (start == query.Target && query.RestFrom is null or 0)
            return 0;

        var (slots, labels, stamp) = (intervals.Slots, this.labels, this.stamp);
        var offset = query.Target == NoVertex ? 0 : table[query.Target];
        var best = query.Limit + 1;
        labels[first] = new(stamp, 0);
        open.Push(Estimate(table[start], offset), first);
        while (best > query.Floor && open.TryPop(out var slot) && open.Key < best)
        {
            var (vertex, time, leaveBy) = (slots[slot].Vertex, labels[slot].Arrival, slots[slot].Last + 1);
            if (time + Estimate(table[vertex], offset) < open.Key)
                continue;
            for (int edge = offsets[vertex], end = offsets[vertex + 1]; edge < end; edge++)
            {
                var next = targets[edge];
                if (table[next] == DistanceTables.Unreachable)
                    continue;
                if (next == query.Target)
                {
                    if (vertex != query.NotFrom)
                        best = Math.Min(best, Finish(query, vertex, time + 1, leaveBy));
                    if (query.RestFrom is null)
                        continue;
                }

                var estimate = Estimate(table[next], offset);
                for (var into = next; into != SafeIntervals.None; into = slots[into].Next)
                {
                    var arrival = intervals.SkipClosed(vertex, next, Math.Max(time + 1, slots[into].First));
                    if (arrival + estimate >= best || arrival > leaveBy || arrival > slots[into].Last || (labels[into].Stamp == stamp && labels[into].Arrival <= arrival))
                        continue;
                    labels[into] = new(stamp, arrival);
                    open.Push(arrival + estimate, into);
                }
            }
        }

        return best <= query.Limit ? best : Time.Never;
    }

    /// <summary>The triangle inequality turns distances to the goal into a consistent estimate for any target.</summary>
    private int Estimate(int toGoal, int targetToGoal) => toGoal >= targetToGoal ? toGoal - targetToGoal : symmetric ? targetToGoal - toGoal : 0;

    private int Finish(in Query query, int source, int earliest, int latest)
    {
        var slots = intervals.Slots;
        earliest = Math.Max(earliest, query.RestFrom ?? 0);
        for (var slot = query.Target; slot != SafeIntervals.None; slot = slots[slot].Next)
        {
            var arrival = intervals.SkipClosed(source, query.Target, Math.Max(earliest, slots[slot].First));
            if (arrival <= Math.Min(latest, slots[slot].Last))
                return arrival;
        }

        return Time.Never;
    }

    private void Begin()
    {
        if (labels.Length < intervals.SlotCount || stamp == int.MaxValue)
            (labels, stamp) = (new Label[intervals.Slots.Length], 0);
        stamp++;
        open.Clear();
    }

    private readonly record struct Label(int Stamp, int Arrival);

    /// <summary>With <c>RestFrom</c>, only an arrival from that step on counts, and earlier ones pass through the target.</summary>
    private readonly record struct Query(int Target, int NotFrom, int? RestFrom, int Floor, int Limit);
}
