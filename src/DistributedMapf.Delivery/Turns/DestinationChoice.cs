namespace DistributedMapf.Delivery;

/// <summary>The paper's Algorithm 2: an agent with a task goes to its endpoint, to a standby node of that endpoint, to a free standby node, or home.</summary>
internal sealed class DestinationChoice(Scene scene, Outlook outlook)
{
    /// <param name="endpoint">What the bearer needs next.</param>
    /// <param name="node">Where it is.</param>
    public (Errand Errand, int Node) Decide(int endpoint, int node)
    {
        var token = outlook.Token;
        var (errand, route) = (token.Agents[token.Bearer].Duty.Errand, token.Agents[token.Bearer].Route);

        // Under HTE, taking the task has kept everyone else from its endpoints.
        if (token.IsOpen(endpoint) && (!HasQueue(token, endpoint) || outlook.Distances.To(endpoint)[node] <= Math.Max(scene.Beta, token.Alpha)))
            return (Errand.Endpoint, endpoint);
        if (errand == Errand.Queue)
            return (errand, route.Rest);
        if (outlook.BestStandbyFor(endpoint) is >= 0 and var standby)
            return (Errand.Queue, standby);
        if (errand == Errand.Refuge && route.End > token.Now)
            return (errand, route.Rest);
        return NearestRefuge(endpoint, errand == Errand.Refuge ? route.Rest : -1) is >= 0 and var refuge ? (Errand.Refuge, refuge) : (Errand.Home, scene.Homes[token.Bearer]);
    }

    private bool HasQueue(Token token, int endpoint)
    {
        for (var agent = 0; agent < token.Agents.Length; agent++)
        {
            if (agent != token.Bearer && token.Agents[agent].Duty is { Errand: Errand.Queue } duty && scene.EndpointOf(duty.Task, duty.Loaded) == endpoint)
                return true;
        }

        return false;
    }

    /// <summary>The free standby node nearest to an endpoint, or -1. The one that the bearer holds always qualifies.</summary>
    private int NearestRefuge(int endpoint, int own)
    {
        var zones = outlook.Zones;
        for (outlook.Walker.Start([endpoint]); outlook.Walker.Next(out var node, out _);)
        {
            if (node == own || (!zones.IsInSome[node] && outlook.WaitFor(node) >= 0))
                return node;
        }

        return -1;
    }
}
