namespace DistributedMapf.Execution;

/// <summary>
/// Every two visits to one place that are not in a pair must keep their order. This finds the fewest such orders, place
/// by place, that imply the rest: their transitive reduction. An order is never left to a chain through a pair, which
/// may go either way.
/// <para>
/// For each visit it goes back through the earlier ones. The nearest that is not paired with it must come before it,
/// and is <em>chosen</em>. A visit further back then comes before it too, by way of a chosen one, unless it is paired
/// with all that have been chosen. Such a visit is still <em>uncovered</em>, and may be chosen in its turn.
/// </para>
/// </summary>
internal static class NeededOrders
{
    /// <param name="routes">The routes.</param>
    /// <param name="visitsTo">The visits to each place, in planned order.</param>
    /// <param name="pairs">The pairs.</param>
    public static List<GraphEdge> Of(RouteSet routes, SparseRows<int> visitsTo, SharedRun[] pairs)
    {
        var partners = EarlierPartners(routes, pairs);
        List<GraphEdge> orders = [];

        // By visit. Both are sets that need no clearing: a visit belongs while its entry equals the present mark.
        var partnerMarks = new int[routes.VisitCount];
        var uncoveredMarks = new int[routes.VisitCount];
        var uncoveredMark = 0;
        for (var place = 0; place < routes.Places.Count; place++)
        {
            var visits = visitsTo[place];
            for (var rank = 1; rank < visits.Length; rank++)
            {
                var later = visits[rank];
                var partnerMark = later + 1;
                foreach (var partner in partners[later])
                    partnerMarks[partner] = partnerMark;

                var noneChosen = true;
                for (var earlierRank = rank - 1; earlierRank >= 0; earlierRank--)
                {
                    var earlier = visits[earlierRank];
                    var isUncovered = noneChosen || uncoveredMarks[earlier] == uncoveredMark;
                    if (!isUncovered || partnerMarks[earlier] == partnerMark)
                        continue;

                    // An agent's own visits are ordered by its route.
                    if (routes.AgentOf[earlier] != routes.AgentOf[later])
                        orders.Add(routes.Edge(earlier + 1, later));
                    var anyLeft = KeepUncovered(partners[earlier], uncoveredMarks, uncoveredMark, noneChosen);
                    uncoveredMark++;
                    noneChosen = false;
                    if (!anyLeft)
                        break;
                }
            }
        }

        return orders;
    }

    /// <summary>
    /// Gives the next mark to the chosen visit's partners that were uncovered. False if there are none.
    /// </summary>
    private static bool KeepUncovered(ReadOnlySpan<int> partners, int[] marks, int mark, bool allWereUncovered)
    {
        var anyLeft = false;
        foreach (var partner in partners)
        {
            if (allWereUncovered || marks[partner] == mark)
            {
                marks[partner] = mark + 1;
                anyLeft = true;
            }
        }

        return anyLeft;
    }

    /// <summary>For each visit, the earlier visits to its place with which it is paired.</summary>
    private static SparseRows<int> EarlierPartners(RouteSet routes, SharedRun[] pairs) => new(routes.VisitCount, rows =>
    {
        foreach (var pair in pairs)
        {
            var first = routes.Visit(pair.First, pair.FirstIndex);
            var second = routes.Visit(pair.Second, pair.SecondIndex);
            for (var step = 0; step < pair.Length; step++)
            {
                var secondStep = pair.Opposite ? pair.Length - 1 - step : step;
                rows.Add(second + secondStep, first + step);
            }
        }
    });
}
