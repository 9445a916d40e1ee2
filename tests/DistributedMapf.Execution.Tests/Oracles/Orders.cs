namespace DistributedMapf.Execution.Tests;

/// <summary>Type-2 edges and what they imply, worked out the slow way from a graph's public routes and times.</summary>
internal static class Orders
{
    /// <summary>For each place of a run, the two agents' route indices there.</summary>
    public static IEnumerable<(int First, int Second)> Steps(SharedRun run) =>
        Enumerable.Range(0, run.Length)
            .Select(step => (run.FirstIndex + step, run.SecondIndex + (run.Opposite ? run.Length - 1 - step : step)));

    public static IEnumerable<GraphEdge> EdgesOf(SharedRun run) =>
        Steps(run).Select(step => new GraphEdge(run.First, step.First + 1, run.Second, step.Second));

    /// <summary>The same run, with the second agent sent first.</summary>
    public static SharedRun Reversed(SharedRun run) =>
        new(run.Second, run.SecondIndex, run.First, run.FirstIndex, run.Length, run.Opposite);

    public static List<GraphEdge> AllType2Edges(ExecutionGraph graph)
    {
        var visits = graph.Names.SelectMany((_, agent) => graph.RouteOf(agent)
            .Zip(graph.TimesOf(agent))
            .Select((visit, index) => (Agent: agent, Index: index, Place: visit.First, Time: visit.Second)));
        var edges = from place in visits.GroupBy(visit => visit.Place)
                    from earlier in place
                    from later in place
                    where earlier.Agent != later.Agent && earlier.Time < later.Time
                    select new GraphEdge(earlier.Agent, earlier.Index + 1, later.Agent, later.Index);
        return [.. edges];
    }

    /// <summary>The number of sets of edges that touch diagonally.</summary>
    public static int CountGroups(List<GraphEdge> edges)
    {
        var left = edges.ToHashSet();
        return edges.Count(Flood);

        bool Flood(GraphEdge edge)
        {
            if (!left.Remove(edge))
                return false;
            foreach (var (from, to) in ((int, int)[])[(1, 1), (1, -1), (-1, 1), (-1, -1)])
                Flood(edge with { FromIndex = edge.FromIndex + from, ToIndex = edge.ToIndex + to });
            return true;
        }
    }

    /// <summary>The graph with these pairs, and an edge for every other two visits to one place.</summary>
    public static ExecutionGraph WithPairs(ExecutionGraph graph, params SharedRun[] pairs) =>
        new(
            GraphKind.Btpg,
            graph.Model,
            graph.Routes,
            [.. AllType2Edges(graph).Except(pairs.SelectMany(EdgesOf))],
            pairs);

    /// <summary>
    /// How far each agent must be, by the edges alone, once the given agents are at the given indices.
    /// </summary>
    public static int[] Implied(ExecutionGraph graph, IEnumerable<StuckAgent> reached)
    {
        var least = new int[graph.Names.Count];
        foreach (var (agent, index) in reached)
            least[agent] = index;
        for (var changed = true; changed;)
        {
            changed = false;
            foreach (var edge in graph.EdgeArray)
            {
                if (least[edge.To] >= edge.ToIndex && least[edge.From] < edge.FromIndex)
                {
                    least[edge.From] = edge.FromIndex;
                    changed = true;
                }
            }
        }

        return least;
    }

    /// <summary>
    /// Why these agents are not a deadlock of the graph, which must list all its edges; null if they are one.
    /// </summary>
    public static string? FlawOfDeadlock(ExecutionGraph graph, IReadOnlyList<StuckAgent> cycle)
    {
        var agentsDiffer = cycle.DistinctBy(member => member.Agent).Count() == cycle.Count;
        var placesDiffer = cycle.DistinctBy(PlaceOf).Count() == cycle.Count;
        if (cycle.Count < 2 || !agentsDiffer || !placesDiffer)
            return "its agents and places are not distinct";
        var least = Implied(graph, cycle);
        if (cycle.Any(member => least[member.Agent] != member.Index))
            return "an agent must be further on";

        // A pair makes the other agent wait while one is inside it.
        var bothWays = graph.Pairs.Concat(graph.Pairs.Select(Reversed)).ToList();
        var entered = bothWays.FindAll(pair => IsAt(pair.First, pair.FirstIndex, pair.Length));
        if (entered.Any(pair => pair.Opposite && IsAt(pair.Second, pair.SecondIndex, pair.Length)))
            return "two agents face each other in a pair";

        var inForce = graph.Edges.Concat(entered.SelectMany(EdgesOf)).ToList();
        var stepsLacking = cycle
            .Select((member, rank) => StepsLacking(member, cycle[(rank + 1) % cycle.Count]))
            .ToList();
        if (stepsLacking.Any(steps => steps is null or < 1))
            return "an agent does not wait for the next";

        var twoEnterOnePair = graph.Pairs.Any(pair =>
            IsAt(pair.First, pair.FirstIndex - 1, 1) && IsAt(pair.Second, pair.SecondIndex - 1, 1));
        var canRotate = cycle.Count > 2 && stepsLacking.All(steps => steps == 1) && !twoEnterOnePair;
        return graph.Model == ExecutionModel.Lockstep && canRotate ? "it is a rotation" : null;

        int? StepsLacking(StuckAgent waiter, StuckAgent blocker) => inForce
            .Where(edge => edge.To == waiter.Agent && edge.ToIndex == waiter.Index + 1 && edge.From == blocker.Agent)
            .Max(edge => (int?)edge.FromIndex - blocker.Index);

        Place PlaceOf(StuckAgent member) => graph.RouteOf(member.Agent)[member.Index];

        bool IsAt(int agent, int from, int length) =>
            cycle.Any(member => member.Agent == agent && member.Index >= from && member.Index < from + length);
    }
}
