using DistributedMapf.Planning.Continuous;

namespace DistributedMapf.Planning.Tidying;

/// <summary>
/// Takes needless moves out of a finished plan for discs. One agent after another gets the shortest way that is found
/// among the others and arrives no later, until none can do better or the budget is spent.
/// </summary>
internal sealed class DiscTidier(Pathfinder pathfinder, TidyingBudget budget)
{
    /// <summary>Looking up a table may mean building it, which takes a unit of work for this many places.</summary>
    private const int PlacesPerWork = 256;

    private readonly MoveGraph graph = pathfinder.Graph;
    private readonly AtGoal atGoal = pathfinder.Problem.Rules.AtGoal;

    public TimedPath[] Tidy(TimedPath[] paths)
    {
        var obstacles = Obstacles.Empty(pathfinder);
        var routeIndex = obstacles.Routes;
        for (var agent = 0; agent < paths.Length; agent++)
        {
            if (!budget.TrySpend(paths[agent].Vertices.Length))
                return paths;
            routeIndex[agent] = Route.Of(paths[agent], graph, atGoal, foldsWaits: true);
        }

        var search = new ShortestWaySearch(pathfinder, budget);
        var tidied = (TimedPath[])paths.Clone();
        for (var isSettled = false; !isSettled && !budget.IsSpent;)
        {
            isSettled = true;
            for (var agent = 0; agent < paths.Length && budget.TrySpend(graph.Points.Length / PlacesPerWork); agent++)
            {
                obstacles.Ignored[agent] = true;
                if (routeIndex[agent] is { } route && search.Improve(agent, route, obstacles) is { } better)
                {
                    routeIndex[agent] = better;
                    tidied[agent] = better.ToTimedPath(graph);
                    isSettled = false;
                }

                obstacles.Ignored[agent] = false;
            }
        }

        return tidied;
    }
}
