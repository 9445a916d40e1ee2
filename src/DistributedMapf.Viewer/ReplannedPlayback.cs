namespace DistributedMapf.Viewer;

/// <summary>Adds to a page with delays the run in which the robots got new routes under the same delays.</summary>
internal static class ReplannedPlayback
{
    /// <param name="page">The page of the plan that the robots set out with.</param>
    /// <param name="trace">What they drove.</param>
    public static PageData WithNewRoutes(this PageData page, Plan trace)
    {
        var (routes, timing) = PlanPage.DiscreteRoutes(page.Map, RouteSet.Of(trace));
        var playback = new Playback("New routes", "repaired while driving", timing.Arrivals)
        {
            Switched = [],
            Routes = routes with { Goals = page.Routes.Goals },
            Detours = [.. routes.Names.SelectMany((_, agent) => DetoursOf(agent, page.Routes, routes))],
        };
        return page with { Playbacks = [.. page.Playbacks, playback] };
    }

    /// <summary>
    /// The first and last visit of each stretch of a driven route whose moves are not in the planned one.
    /// </summary>
    private static IEnumerable<(int, int)> DetoursOf(int agent, AgentRoutes planned, AgentRoutes driven)
    {
        HashSet<(int From, int To)> plannedMoves = [];
        for (var visit = planned.Starts[agent] + 1; visit < planned.Starts[agent + 1]; visit++)
            plannedMoves.Add((planned.Points[visit - 1], planned.Points[visit]));

        var end = driven.Starts[agent + 1];
        var first = driven.Starts[agent];
        for (var visit = first + 1; visit <= end; visit++)
        {
            if (visit < end && !plannedMoves.Contains((driven.Points[visit - 1], driven.Points[visit])))
                continue;
            if (visit - 1 > first)
                yield return (first, visit - 1);
            first = visit;
        }
    }
}
