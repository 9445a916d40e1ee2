namespace DistributedMapf.Execution;

/// <summary>
/// Every two visits to one place that are not in a pair must keep their order. This finds the fewest such orders, place
/// by place, that imply the rest. An order is never left to a chain through a pair, which may go either way.
/// </summary>
internal static class NeededOrders
{
    /// <param name="routes">The routes.</param>
    /// <param name="visitsTo">The visits to each place, in planned order.</param>
    /// <param name="pairs">The pairs.</param>
    public static List<GraphEdge> Of(RouteSet routes, Rows<int> visitsTo, SharedRun[] pairs)
    {
        var partners = Partners(routes, pairs);
        List<GraphEdge> orders = [];

        // A visit is unordered while it is paired with every visit taken so far; the stamp says up to which.
        var (pairedWith, unorderedAt, stamp) = (new int[routes.VisitCount], new int[routes.VisitCount], 0);
        for (var place = 0; place < routes.Places.Count; place++)
        {
            var visits = visitsTo[place];
            for (var rank = 1; rank < visits.Length; rank++)
            {
                var later = visits[rank];
                foreach (var partner in partners[later])
                    pairedWith[partner] = later + 1;
                for (var (before, isFirst, anyLeft) = (rank - 1, true, true); before >= 0 && anyLeft; before--)
                {
                    var earlier = visits[before];
                    if (pairedWith[earlier] == later + 1 || (!isFirst && unorderedAt[earlier] != stamp))
                        continue;
                    if (routes.AgentOf[earlier] != routes.AgentOf[later])
                        orders.Add(routes.Edge(earlier + 1, later));
                    (anyLeft, isFirst) = (KeepUnordered(partners[earlier], unorderedAt, stamp++, isFirst), false);
                }
            }
        }

        return orders;
    }

    private static bool KeepUnordered(ReadOnlySpan<int> partners, int[] unorderedAt, int stamp, bool isFirst)
    {
        var any = false;
        foreach (var partner in partners)
        {
            if (isFirst || unorderedAt[partner] == stamp)
                (unorderedAt[partner], any) = (stamp + 1, true);
        }

        return any;
    }

    /// <summary>For each visit, the earlier visits to its place with which it is paired.</summary>
    private static Rows<int> Partners(RouteSet routes, SharedRun[] pairs) => new(routes.VisitCount, rows =>
    {
        foreach (var pair in pairs)
        {
            var (first, second) = (routes.Visit(pair.First, pair.FirstIndex), routes.Visit(pair.Second, pair.SecondIndex));
            for (var step = 0; step < pair.Length; step++)
                rows.Add(second + (pair.Opposite ? pair.Length - 1 - step : step), first + step);
        }
    });
}
