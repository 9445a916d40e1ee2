namespace DistributedMapf.Delivery;

/// <summary>
/// The paper's Algorithm 2: an agent with a task goes to its endpoint, to a standby node of that endpoint, to a free
/// standby node, or to its parking node, whichever of these is the first that it can have.
/// </summary>
internal sealed class DestinationChoice(DeliveryModel model, TokenView view)
{
    /// <param name="endpoint">What the holder needs next.</param>
    /// <param name="position">The node that it is on.</param>
    public (Stop Stop, int Node) Decide(int endpoint, int position)
    {
        var token = view.Token;
        var stop = token.HolderRecord.Assignment.Stop;
        var route = token.HolderRecord.Route;

        // Under HTE this always holds, since taking the task has kept everyone else from its endpoints.
        if (token.IsOpen(endpoint) && MayEnterFrom(position, endpoint))
            return (Stop.Endpoint, endpoint);
        if (stop == Stop.Standby)
            return (stop, route.EndNode);
        if (view.BestStandbyFor(endpoint) is { } standby)
            return (Stop.Standby, standby);
        if (stop == Stop.FreeStandby && route.EndTime > token.Now)
            return (stop, route.EndNode);
        if (NearestFreeStandby(endpoint, own: stop == Stop.FreeStandby ? route.EndNode : null) is { } free)
            return (Stop.FreeStandby, free);
        return (Stop.Parking, model.ParkingNodes[token.Holder]);
    }

    /// <summary>An agent gives way to those that queue for an endpoint, unless it is within beta of it.</summary>
    private bool MayEnterFrom(int position, int endpoint) =>
        !HasQueue(endpoint) || view.DistanceBetween(position, endpoint) <= Math.Max(model.Beta, view.Token.Alpha);

    private bool HasQueue(int endpoint)
    {
        var token = view.Token;
        for (var agent = 0; agent < token.Agents.Length; agent++)
        {
            var (stop, task, isLoaded) = token.Agents[agent].Assignment;
            if (stop == Stop.Standby && agent != token.Holder && model.EndpointOf(task, isLoaded) == endpoint)
                return true;
        }

        return false;
    }

    /// <summary>The free standby node nearest to an endpoint, if any. The holder's own always qualifies.</summary>
    private int? NearestFreeStandby(int endpoint, int? own)
    {
        var isInSomeZone = view.Zones.IsInSomeZone;
        var search = view.SearchFrom(endpoint);
        while (search.TryNext(out var node, out _))
        {
            if (node == own || (!isInSomeZone[node] && view.CanReserve(node, out _)))
                return node;
        }

        return null;
    }
}
