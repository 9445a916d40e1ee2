namespace DistributedMapf.Execution;

/// <summary>Puts deadlocks into words.</summary>
internal static class DeadlockReport
{
    private const int MostNamed = 8;

    /// <summary>Says why a run came to a halt.</summary>
    /// <param name="graph">The graph.</param>
    /// <param name="at">Each agent's visit.</param>
    /// <param name="blockerOf">Whom an agent that has not arrived waits for.</param>
    /// <param name="stuck">An agent that has not arrived.</param>
    public static InputException Describe(ExecutionGraph graph, int[] at, Func<int, int> blockerOf, int stuck)
    {
        var routes = graph.Routes;
        List<int> chain = [];
        HashSet<int> seen = [];
        var agent = stuck;
        for (; !routes.IsGoal(at[agent]) && seen.Add(agent); agent = blockerOf(agent))
            chain.Add(at[agent]);
        return routes.IsGoal(at[agent])
            ? Origin.Fault(graph.Origin, agent, $"the graph is unsafe: {Name(routes, at[agent])} can reach its goal while {Name(routes, chain[^1])} has yet to pass it")
            : Cycle(graph, "it deadlocks in a cycle", [.. chain[chain.IndexOf(at[agent])..]]);
    }

    public static InputException Cycle(ExecutionGraph graph, string cause, int[] positions)
    {
        var more = positions.Length > MostNamed ? $"; and {positions.Length - MostNamed} more" : "";
        var waits = string.Join("; ", Waits(graph.Routes, positions).Take(MostNamed));
        return Origin.Fault(graph.Origin, graph.Routes.AgentOf[positions[0]], $"the graph is unsafe: {cause}: {waits}{more}");
    }

    /// <summary>A clause for each position of a cycle.</summary>
    public static IEnumerable<string> Waits(RouteSet routes, int[] positions) => positions.Select((position, member) =>
        $"{Name(routes, position)} waits to enter {routes.Places[routes.PlaceOf[position + 1]]} after agent {routes.Names[routes.AgentOf[positions[(member + 1) % positions.Length]]]}");

    private static string Name(RouteSet routes, int position) =>
        $"agent {routes.Names[routes.AgentOf[position]]} at {routes.Places[routes.PlaceOf[position]]} (index {routes.IndexOf(position)})";
}
