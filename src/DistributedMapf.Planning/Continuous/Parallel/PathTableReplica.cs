namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// A worker's copy of a <see cref="PathTable"/>, and the index of routes in which it tries other routes.
/// </summary>
internal sealed class PathTableReplica(Pathfinder pathfinder, bool foldsWaits)
{
    // The routes as the coordinator knows them.
    private readonly Route?[] committed = new Route[pathfinder.Problem.Starts.Length];

    public RouteIndex RouteIndex { get; } = new(pathfinder, foldsWaits);

    /// <summary>Takes in the coordinator's changes. The index of routes stays as it is.</summary>
    public void Apply(PathChange[] changes)
    {
        foreach (var (agent, path) in changes)
        {
            pathfinder.Meter.Poll();
            committed[agent] = Route.Of(path, pathfinder.Graph, pathfinder.Problem.Rules.AtGoal, foldsWaits);
        }
    }

    /// <summary>Puts the routes that the coordinator knows into the index of routes.</summary>
    public void ResetIndex()
    {
        for (var agent = 0; agent < committed.Length; agent++)
        {
            pathfinder.Meter.Spend(1);
            RouteIndex[agent] = committed[agent];
        }
    }

    /// <summary>
    /// The routes in the index of routes that the coordinator does not know. They then count as sent.
    /// </summary>
    public PathChange[] Commit()
    {
        List<PathChange> changes = [];
        for (var agent = 0; agent < committed.Length; agent++)
        {
            if (RouteIndex[agent] is not { } route || route == committed[agent])
                continue;
            committed[agent] = route;
            changes.Add(new(agent, route.ToTimedPath(pathfinder.Graph)));
        }

        return [.. changes];
    }
}
