namespace DistributedMapf.Execution;

/// <summary>Puts deadlocks into words.</summary>
internal static class DeadlockReport
{
    private const int MostNamed = 8;

    /// <summary>
    /// Says why a run came to a halt. Following the waits leads to an agent on its goal, or round a cycle.
    /// </summary>
    /// <param name="graph">The graph.</param>
    /// <param name="positionOf">Each agent's position.</param>
    /// <param name="blockerOf">Whom an agent that has not arrived waits for.</param>
    /// <param name="stuck">An agent that has not arrived.</param>
    public static InputException Describe(ExecutionGraph graph, int[] positionOf, Func<int, int> blockerOf, int stuck)
    {
        var routes = graph.Routes;
        List<int> chain = [];
        HashSet<int> seen = [];
        var agent = stuck;
        while (!routes.IsGoal(positionOf[agent]) && seen.Add(agent))
        {
            chain.Add(positionOf[agent]);
            agent = blockerOf(agent);
        }

        var end = positionOf[agent];
        if (!routes.IsGoal(end))
            return Cycle(graph, "it deadlocks in a cycle", [.. chain[chain.IndexOf(end)..]]);
        var cause = $"{Name(routes, end)} can reach its goal while {Name(routes, chain[^1])} has yet to pass it";
        return Origin.Fault(graph.Origin, agent, $"the graph is unsafe: {cause}");
    }

    public static InputException Cycle(ExecutionGraph graph, string cause, int[] positions)
    {
        var more = positions.Length > MostNamed ? $"; and {positions.Length - MostNamed} more" : "";
        var waits = string.Join("; ", Waits(graph.Routes, positions).Take(MostNamed));
        var firstAgent = graph.Routes.AgentOf[positions[0]];
        return Origin.Fault(graph.Origin, firstAgent, $"the graph is unsafe: {cause}: {waits}{more}");
    }

    /// <summary>A clause for each position of a cycle.</summary>
    public static IEnumerable<string> Waits(RouteSet routes, int[] positions)
    {
        for (var member = 0; member < positions.Length; member++)
        {
            var position = positions[member];
            var wanted = routes.Places[routes.PlaceOf[position + 1]];
            var blocker = routes.AgentOf[positions[(member + 1) % positions.Length]];
            yield return $"{Name(routes, position)} waits to enter {wanted} after agent {routes.Names[blocker]}";
        }
    }

    private static string Name(RouteSet routes, int position)
    {
        var place = routes.Places[routes.PlaceOf[position]];
        return $"agent {routes.Names[routes.AgentOf[position]]} at {place} (index {routes.IndexOf(position)})";
    }
}
