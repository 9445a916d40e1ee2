namespace DistributedMapf.Execution;

/// <summary>A visit cannot be entered while <paramref name="Agent"/> is at any of its visits from <paramref name="Low"/> to <paramref name="Top"/>.</summary>
internal readonly record struct Gate(int Agent, int Low, int Top)
{
    public bool IsShutBy(int position) => position <= Top && position >= Low;
}

/// <summary>
/// The execution policy in terms of positions alone. An agent may enter a visit when its place is empty and none of
/// its gates is shut. A pair in one direction needs no gate, since nobody can overtake; an opposite pair is shut
/// while the other agent is inside it.
/// </summary>
internal static class Gates
{
    /// <param name="graph">The graph.</param>
    /// <param name="usePairs">If false, each pair goes to its first agent, which makes it the TPG.</param>
    public static Rows<Gate> Of(ExecutionGraph graph, bool usePairs) => new(graph.Routes.VisitCount, rows =>
    {
        var routes = graph.Routes;
        foreach (var edge in graph.EdgeArray)
            rows.Add(routes.Visit(edge.To, edge.ToIndex), new(edge.From, 0, routes.Visit(edge.From, edge.FromIndex) - 1));
        foreach (var pair in graph.PairArray)
        {
            var (first, second) = (routes.Visit(pair.First, pair.FirstIndex), routes.Visit(pair.Second, pair.SecondIndex));
            var extent = pair.Opposite ? pair.Length - 1 : 0;
            if (!usePairs)
            {
                rows.Add(second, new(pair.First, 0, first + extent));
            }
            else if (extent > 0)
            {
                rows.Add(second, new(pair.First, first, first + extent));
                rows.Add(first, new(pair.Second, second, second + extent));
            }
        }
    });
}
