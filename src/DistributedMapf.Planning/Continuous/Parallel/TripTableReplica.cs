namespace DistributedMapf.Planning.Continuous;

/// <summary>A worker's copy of a <see cref="TripTable"/>, and the traffic in which it tries other routes.</summary>
internal sealed class TripTableReplica(Pathfinder paths, bool foldsWaits)
{
    // The routes as the coordinator knows them.
    private readonly Route?[] committed = new Route[paths.Problem.Starts.Length];

    public Traffic Traffic { get; } = new(paths, foldsWaits);

    /// <summary>Takes in the coordinator's changes. The traffic stays as it is.</summary>
    public void Apply(TripChange[] changes)
    {
        foreach (var (agent, trip) in changes)
        {
            paths.Meter.Poll();
            committed[agent] = Route.Of(trip, paths.Graph, paths.Problem.Rules.AtGoal, foldsWaits);
        }
    }

    /// <summary>Puts the routes that the coordinator knows into the traffic.</summary>
    public void ResetTraffic()
    {
        for (var agent = 0; agent < committed.Length; agent++)
        {
            paths.Meter.Spend(1);
            Traffic[agent] = committed[agent];
        }
    }

    /// <summary>The routes in the traffic that the coordinator does not know. They then count as sent.</summary>
    public TripChange[] Commit()
    {
        List<TripChange> changes = [];
        for (var agent = 0; agent < committed.Length; agent++)
        {
            if (Traffic[agent] is not { } route || route == committed[agent])
                continue;
            committed[agent] = route;
            changes.Add(new(agent, route.ToTrip(paths.Graph)));
        }

        return [.. changes];
    }
}
