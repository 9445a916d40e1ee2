namespace DistributedMapf.Viewer;

/// <summary>The plan that a graph was made from, as its routes and times tell it.</summary>
internal static class GraphPlan
{
    private const long MostSteps = 100_000_000;

    /// <param name="graph">The graph.</param>
    /// <param name="claimed">The plan that the user says it was made from, if any.</param>
    /// <exception cref="InputException">The graph was made from another plan, or its times are too late to spell out.</exception>
    public static Plan Of(ExecutionGraph graph, Plan? claimed)
    {
        var routes = graph.Routes;
        var agents = Enumerable.Range(0, routes.AgentCount);
        if (agents.Sum(agent => (long)routes.TimesOf(agent)[^1]) > MostSteps)
            throw new InputException($"the planned arrivals add up to more than the viewer's limit of {MostSteps} steps", graph.Origin?.File);
        var plan = new Plan([.. routes.Names], [.. agents.Select(agent => PathOf(routes.PlacesOf(agent), routes.TimesOf(agent)))], routes.Places, AtGoal.Stay);
        return claimed is not null && Difference(plan, claimed) is { } cause
            ? throw new InputException($"this graph was not made from the plan: {cause}; make it again with 'dmapf graph', or leave out --plan", graph.Origin?.File)
            : plan;
    }

    private static string? Difference(Plan own, Plan claimed) =>
        claimed.IsContinuous ? "that plan is continuous"
        : own.Names.Count != claimed.Names.Count ? $"it has {Prose.Count(own.Names.Count, "agent")}, the plan {claimed.Names.Count}"
        : Enumerable.Range(0, own.Names.Count).Where(agent => !own.PathOf(agent).SequenceEqual(claimed.PathOf(agent))).Select(agent => $"agent {own.Names[agent]} has another path").FirstOrDefault();

    private static int[] PathOf(ReadOnlySpan<int> places, ReadOnlySpan<int> times)
    {
        var path = new int[times[^1] + 1];
        for (var (step, index) = (0, 0); step < path.Length; step++)
        {
            while (index + 1 < times.Length && times[index + 1] <= step)
                index++;
            path[step] = places[index];
        }

        return path;
    }
}
