namespace DistributedMapf.Execution.Tests;

/// <summary>Type-2 edges and what they imply, worked out the slow way from a graph's public routes and times.</summary>
internal static class Orders
{
    public static IEnumerable<(int First, int Second)> Steps(SharedRun run) =>
        Enumerable.Range(0, run.Length).Select(step => (run.FirstIndex + step, run.SecondIndex + (run.Opposite ? run.Length - 1 - step : step)));

    public static IEnumerable<GraphEdge> EdgesOf(SharedRun run) => Steps(run).Select(step => new GraphEdge(run.First, step.First + 1, run.Second, step.Second));

    public static List<GraphEdge> AllType2Edges(ExecutionGraph graph)
    {
        var visits = graph.Names.SelectMany((_, agent) => graph.RouteOf(agent).Zip(graph.TimesOf(agent)).Select((visit, index) => (Agent: agent, Index: index, Place: visit.First, Time: visit.Second)));
        return [.. visits.GroupBy(visit => visit.Place).SelectMany(place =>
            from earlier in place
            from later in place
            where earlier.Agent != later.Agent && earlier.Time < later.Time
            select new GraphEdge(earlier.Agent, earlier.Index + 1, later.Agent, later.Index))];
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
        new(GraphKind.Btpg, graph.Model, graph.Routes, [.. AllType2Edges(graph).Except(pairs.SelectMany(EdgesOf))], pairs);

    /// <summary>How far each agent must be, by the edges alone, once the given agents are at the given indices.</summary>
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
                    (least[edge.From], changed) = (edge.FromIndex, true);
            }
        }

        return least;
    }

    /// <summary>Why these agents are not a deadlock of the graph, which must list all its edges; null if they are one.</summary>
    public static string? FlawOfDeadlock(ExecutionGraph graph, IReadOnlyList<StuckAgent> cycle)
    {
        var least = Implied(graph, cycle);
        if (cycle.DistinctBy(member => member.Agent).Count() < Math.Max(2, cycle.Count) || cycle.DistinctBy(PlaceOf).Count() < cycle.Count)
            return "its agents and places are not distinct";
        if (cycle.Any(member => least[member.Agent] != member.Index))
            return "an agent must be further on";
        var sides = graph.Pairs.SelectMany(pair => (SharedRun[])[pair, new(pair.Second, pair.SecondIndex, pair.First, pair.FirstIndex, pair.Length, pair.Opposite)]).ToList();
        var inForce = graph.Edges.Concat(sides.Where(side => IsAt(side.First, side.FirstIndex, side.Length)).SelectMany(EdgesOf)).ToList();
        if (sides.Any(side => side.Opposite && IsAt(side.First, side.FirstIndex, side.Length) && IsAt(side.Second, side.SecondIndex, side.Length)))
            return "two agents face each other in a pair";

        var lacks = cycle.Select((member, rank) => (member, next: cycle[(rank + 1) % cycle.Count])).Select(link =>
            inForce.Where(edge => (edge.To, edge.From) == (link.member.Agent, link.next.Agent) && edge.ToIndex == link.member.Index + 1).Max(edge => (int?)edge.FromIndex - link.next.Index)).ToList();
        if (lacks.Any(steps => steps is null or < 1))
            return "an agent does not wait for the next";
        var twoEnterOnePair = sides.Any(side => IsAt(side.First, side.FirstIndex - 1, 1) && IsAt(side.Second, side.SecondIndex - 1, 1));
        return graph.Model == ExecutionModel.Lockstep && cycle.Count > 2 && lacks.All(steps => steps == 1) && !twoEnterOnePair ? "it is a ring that can step" : null;

        Place PlaceOf(StuckAgent member) => graph.RouteOf(member.Agent)[member.Index];

        bool IsAt(int agent, int from, int length) => cycle.Any(member => member.Agent == agent && member.Index >= from && member.Index < from + length);
    }
}
