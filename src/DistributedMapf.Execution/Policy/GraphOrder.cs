namespace DistributedMapf.Execution;

/// <summary>
/// The order of a strict graph, first come, first served (Su, Veerapaneni and Li, section 2.3): another agent goes
/// first while it holds any part of one of a visit's <see cref="BlockingRanges"/>. Immutable.
/// </summary>
internal sealed class GraphOrder(ExecutionGraph graph) : IRouteOrder
{
    private readonly RouteSet routes = graph.Routes;
    private readonly SparseRows<VisitRange> blockingRanges = BlockingRanges.WithPairs(graph);

    public RouteSet Routes => routes;

    public int AgentCount => routes.AgentCount;

    public int PlaceCount => routes.Places.Count;

    public long Bytes => (24L * routes.VisitCount) + (12L * blockingRanges.ItemCount);

    public int LastIndexOf(int agent) => routes.LengthOf(agent) - 1;

    public int PlaceAt(int agent, int index) => routes.PlaceOf[routes.Visit(agent, index)];

    public int? GoesFirst(int agent, int index, ReadOnlySpan<int> reached, ReadOnlySpan<int> cleared)
    {
        foreach (var range in blockingRanges[routes.Visit(agent, index)])
        {
            var other = range.Agent;
            if (range.Overlaps(routes.Visit(other, reached[other]), routes.Visit(other, cleared[other])))
                return other;
        }

        return null;
    }
}
