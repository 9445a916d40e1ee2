namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Makes a plan cheaper by large-neighbourhood search (Li et al. 2021). It takes out a delayed agent and some of those
/// in its way, plans them again one by one around all the others, and keeps the result if it costs less.
/// Invariant: between steps, the index of routes holds a collision-free plan.
/// </summary>
internal sealed class PlanImprover(Pathfinder pathfinder, RouteIndex routeIndex, SeededRandom random)
{
    private const int LargestNeighbourhood = 5;
    private const int FailuresPerAgent = 10;

    private readonly Obstacles obstacles = new(routeIndex, new bool[pathfinder.Problem.Starts.Length]);
    private readonly List<ContinuousConflict> conflicts = [];
    private long failures;

    /// <summary>Whether it has long failed to find anything cheaper.</summary>
    public bool IsStalled => failures > FailuresPerAgent * pathfinder.Problem.Starts.Length;

    public void ForgetFailures() => failures = 0;

    public void Step()
    {
        pathfinder.Meter.Spend(1);
        var agents = Neighbourhood(Delayed());
        var before = Array.ConvertAll(agents, agent => routeIndex[agent]);

        // This is the delay that the new routes may have between them and still be an improvement.
        var allowance = agents.Sum(Delay) - 1;
        foreach (var agent in agents)
            routeIndex[agent] = null;
        for (var index = 0; index < agents.Length && allowance >= 0; index++)
        {
            var limit = pathfinder.DistanceOf(agents[index]) + allowance;
            routeIndex[agents[index]] = pathfinder.FindAround(agents[index], obstacles, limit);
            allowance = routeIndex[agents[index]] is null ? -1 : allowance - Delay(agents[index]);
        }

        if (allowance >= 0)
        {
            failures = 0;
            pathfinder.Meter.Count(ContinuousCounter.Improvements);
            return;
        }

        failures++;
        for (var index = 0; index < agents.Length; index++)
            routeIndex[agents[index]] = before[index];
    }

    private long Delay(int agent) => (routeIndex[agent]?.Cost ?? 0) - pathfinder.DistanceOf(agent);

    /// <summary>The most delayed of a few agents drawn at random.</summary>
    private int Delayed() =>
        Enumerable.Range(0, 3).Select(_ => random.Next(pathfinder.Problem.Starts.Length)).MaxBy(Delay);

    /// <summary>
    /// The agent first, then in random order some of those that its shortest paths, or theirs, run into.
    /// </summary>
    private int[] Neighbourhood(int agent)
    {
        List<int> agents = [agent];
        var size = 1 + random.Next(LargestNeighbourhood);
        for (var index = 0; index < agents.Count && agents.Count < size; index++)
        {
            conflicts.Clear();
            routeIndex.Find(agents[index], pathfinder.Choose(pathfinder.Root(agents[index]), routeIndex), conflicts);
            var rivals = conflicts.Select(conflict => conflict.Second).Except(agents).ToArray();
            random.Shuffle(rivals.AsSpan());
            agents.AddRange(rivals.Take(size - agents.Count));
        }

        return [.. agents];
    }
}
