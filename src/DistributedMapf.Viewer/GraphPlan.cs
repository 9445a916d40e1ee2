namespace DistributedMapf.Viewer;

/// <summary>The plan that a graph was made from, as its routes and times tell it.</summary>
internal static class GraphPlan
{
    private const long MostSteps = 100_000_000;

    /// <param name="graph">The graph.</param>
    /// <param name="claimed">The plan that the user says it was made from, if any.</param>
    /// <exception cref="InputException">
    /// The graph was made from another plan, or its times are too late to spell out.
    /// </exception>
    public static Plan Of(ExecutionGraph graph, Plan? claimed)
    {
        var routes = graph.Routes;
        var agents = Enumerable.Range(0, routes.AgentCount);
        if (agents.Sum(agent => (long)routes.TimesOf(agent)[^1]) > MostSteps)
        {
            throw new InputException(
                $"the planned arrivals add up to more than the viewer's limit of {MostSteps} steps",
                graph.Origin?.File);
        }

        var paths = agents.Select(agent => PathOf(routes.PlacesOf(agent), routes.TimesOf(agent)));
        var plan = new Plan([.. routes.Names], [.. paths], routes.Places, AtGoal.Stay);
        if (claimed is not null && FirstDifference(plan, claimed) is { } difference)
        {
            throw new InputException(
                $"this graph was not made from the plan: {difference}; make it again with {Mention.BuildGraph}, "
                + $"or leave out {Mention.ViewedPlan}",
                graph.Origin?.File);
        }

        return plan;
    }

    private static string? FirstDifference(Plan own, Plan claimed)
    {
        if (claimed.IsContinuous)
            return "that plan is continuous";
        if (own.Names.Count != claimed.Names.Count)
            return $"it has {Prose.Count(own.Names.Count, "agent")}, the plan {claimed.Names.Count}";
        for (var agent = 0; agent < own.Names.Count; agent++)
        {
            if (!own.PathOf(agent).SequenceEqual(claimed.PathOf(agent)))
                return $"agent {own.Names[agent]} has another path";
        }

        return null;
    }

    /// <summary>The place at each step, for an agent that waits on each place until it arrives at the next.</summary>
    private static int[] PathOf(ReadOnlySpan<int> places, ReadOnlySpan<int> times)
    {
        var path = new int[times[^1] + 1];
        var index = 0;
        for (var step = 0; step < path.Length; step++)
        {
            while (index + 1 < times.Length && times[index + 1] <= step)
                index++;
            path[step] = places[index];
        }

        return path;
    }
}
