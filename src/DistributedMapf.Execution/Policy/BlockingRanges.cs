namespace DistributedMapf.Execution;

/// <summary>
/// The execution policy in terms of positions alone. An agent may enter a visit when its place is empty, and no other
/// agent is within one of the visit's <em>blocking ranges</em>. An edge blocks until its agent has reached the index
/// that it names. A pair in one direction needs no range, since nobody can overtake. An opposite pair blocks while the
/// other agent is inside it.
/// </summary>
internal static class BlockingRanges
{
    // No visit is lower, so a range from here takes in all of its agent's route so far.
    private const int FromItsStart = 0;

    /// <summary>The ranges of each visit, when each pair goes to whichever agent enters it first.</summary>
    public static SparseRows<VisitRange> WithPairs(ExecutionGraph graph) =>
        new(graph.Routes.VisitCount, rows => AddAll(rows, graph, usePairs: true));

    /// <summary>The ranges of each visit, when each pair goes to its first agent. That makes the graph a TPG.</summary>
    public static SparseRows<VisitRange> InPlannedOrder(ExecutionGraph graph) =>
        new(graph.Routes.VisitCount, rows => AddAll(rows, graph, usePairs: false));

    private static void AddAll(SparseRows<VisitRange> rows, ExecutionGraph graph, bool usePairs)
    {
        var routes = graph.Routes;
        foreach (var edge in graph.EdgeArray)
        {
            var awaited = routes.Visit(edge.From, edge.FromIndex);
            rows.Add(routes.Visit(edge.To, edge.ToIndex), new(edge.From, FromItsStart, awaited - 1));
        }

        foreach (var pair in graph.PairArray)
        {
            var first = routes.Visit(pair.First, pair.FirstIndex);
            var second = routes.Visit(pair.Second, pair.SecondIndex);
            var extent = pair.Opposite ? pair.Length - 1 : 0;
            if (!usePairs)
            {
                rows.Add(second, new(pair.First, FromItsStart, first + extent));
            }
            else if (extent > 0)
            {
                rows.Add(second, new(pair.First, first, first + extent));
                rows.Add(first, new(pair.Second, second, second + extent));
            }
        }
    }
}
