using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// The path search with one rule relaxed: an agent may wait anywhere for any length of time. Then an earlier arrival is
/// always as good as a later one, so each vertex needs one label. That gives a lower bound on the cost and, for a limit
/// on the cost, the latest time at which each vertex is of any use. Waits of a fixed length allow no such dominance,
/// and without those deadlines their search would list every way of being a little late.
/// </summary>
internal sealed class Relaxation(MoveGraph graph, ConstraintTable table, WorkMeter meter)
{
    private readonly Label[] labels = new Label[graph.Points.Length];
    private readonly PriorityQueue<int, long> forward = new();
    private readonly PriorityQueue<int, long> backward = new();
    private readonly List<int> reached = [];
    private long[] distances = [];
    private int goal;

    /// <summary>Starts afresh under the table's constraints, and returns the lower bound.</summary>
    public long Begin(int start, int goal, long[] distances)
    {
        foreach (var vertex in reached)
            labels[vertex] = default;
        reached.Clear();
        forward.Clear();
        this.goal = goal;
        this.distances = distances;
        Reach(start, 0);
        while (forward.TryPeek(out _, out var least) && least < Earliest(goal))
            Expand();
        return Math.Max(Earliest(goal), table.EarliestArrival);
    }

    public long Earliest(int vertex) => Ticks.Never - labels[vertex].Lead;

    /// <summary>
    /// The latest time at the vertex from which the goal can be reached within the limit; -1 if there is none.
    /// </summary>
    public long Deadline(int vertex) => labels[vertex].Expiry - 1;

    /// <summary>Sets the deadlines. Limits must not fall.</summary>
    public void Limit(long limit)
    {
        while (forward.TryPeek(out _, out var least) && least <= limit)
            Expand();
        labels[goal].Expiry = limit + 1;
        backward.Clear();
        backward.Enqueue(goal, -limit);

        // The queue holds negated deadlines, so that the latest comes first.
        while (backward.TryDequeue(out var vertex, out var negated))
        {
            var deadline = -negated;
            if (deadline != Deadline(vertex))
                continue;
            meter.Spend(1);
            for (var index = graph.InOffsets[vertex] + 1; index < graph.InOffsets[vertex + 1]; index++)
            {
                var (source, shape) = graph.InArcs[index];
                var leaves = deadline - graph.Durations[shape];
                if (leaves < Earliest(source) || leaves <= Deadline(source))
                    continue;
                leaves = table.LastStart(source, graph.InMoves[index], leaves);
                if (leaves < Earliest(source) || leaves <= Deadline(source))
                    continue;
                labels[source].Expiry = leaves + 1;
                backward.Enqueue(source, -leaves);
            }
        }
    }

    private void Expand()
    {
        forward.TryDequeue(out var vertex, out var estimate);
        var time = Earliest(vertex);
        if (estimate != time + distances[vertex])
            return;
        meter.Spend(1);
        var constrained = table.Constrains(vertex);
        for (var move = graph.Offsets[vertex] + 1; move < graph.Offsets[vertex + 1]; move++)
        {
            var (target, shape) = graph.Arcs[move];
            var leaves = constrained ? table.NextStart(vertex, move, time, step: 1) : time;
            var arrives = leaves + graph.Durations[shape];
            if (arrives < Earliest(target))
                Reach(target, arrives);
        }
    }

    private void Reach(int vertex, long time)
    {
        if (distances[vertex] == Ticks.Never)
            return;
        if (labels[vertex].Lead == 0)
            reached.Add(vertex);
        labels[vertex].Lead = Ticks.Never - time;
        forward.Enqueue(vertex, time + distances[vertex]);
    }

    /// <summary>Both are coded so that 0 stands for a vertex that is never reached.</summary>
    /// <param name="Lead">How long before <see cref="Ticks.Never"/> the vertex is first reached.</param>
    /// <param name="Expiry">One tick after its deadline.</param>
    private record struct Label(long Lead, long Expiry);
}
