namespace DistributedMapf.Execution;

/// <summary>Puts into words why a run came to a halt.</summary>
internal static class DeadlockReport
{
    private const int MostNamed = 8;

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
            chain.Add(agent);
        if (routes.IsGoal(at[agent]))
            return Origin.Fault(graph.Origin, chain[^1], $"the graph is unsafe: agent {Name(chain[^1])} has yet to pass the goal of agent {Name(agent)}, which is there for good");

        var cycle = chain[chain.IndexOf(agent)..];
        var named = string.Join(", which waits for ", cycle.Take(MostNamed).Select(member => $"agent {Name(member)}"));
        var more = cycle.Count > MostNamed ? $", and so on through {cycle.Count - MostNamed} more" : "";
        return Origin.Fault(graph.Origin, agent, $"the graph is unsafe: it deadlocks in a cycle of {named}{more}, which waits for agent {routes.Names[agent]}");

        string Name(int member) => $"{routes.Names[member]} at {routes.Places[routes.PlaceOf[at[member]]]} (index {routes.IndexOf(at[member])})";
    }
}
