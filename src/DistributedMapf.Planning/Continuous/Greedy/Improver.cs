namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Makes a plan cheaper by large-neighbourhood search (Li et al. 2021). It takes out a delayed agent and some of those
/// in its way, plans them again one by one around all the others, and keeps the result if it costs less.
/// Invariant: between steps, the index of routes holds a collision-free plan.
/// </summary>
internal sealed class Improver(Pathfinder paths, Traffic traffic, SeededRandom random)
{
    private const int LargestNeighbourhood = 5;
    private const int FailuresPerAgent = 10;

    private readonly Obstacles obstacles = new(traffic, new bool[paths.Problem.Starts.Length]);
    private readonly List<Conflict> conflicts = [];
    private long failures;

    /// <summary>Whether it has long failed to find anything cheaper.</summary>
    public bool IsStalled => failures > FailuresPerAgent * paths.Problem.Starts.Length;

    public void ForgetFailures() => failures = 0;

    public void Step()
    {
        paths.Meter.Spend(1);
        var agents = Neighbourhood(Delayed());
        var before = Array.ConvertAll(agents, agent => traffic[agent]);

        // This is the delay that the new routes may have between them and still be an improvement.
        var allowance = agents.Sum(Delay) - 1;
        foreach (var agent in agents)
            traffic[agent] = null;
        for (var index = 0; index < agents.Length && allowance >= 0; index++)
        {
            var limit = paths.DistanceOf(agents[index]) + allowance;
            traffic[agents[index]] = paths.Around(agents[index], obstacles, limit);
            allowance = traffic[agents[index]] is null ? -1 : allowance - Delay(agents[index]);
        }

        if (allowance >= 0)
        {
            failures = 0;
            paths.Meter.Count(Counter.Improvements);
            return;
        }

        failures++;
        for (var index = 0; index < agents.Length; index++)
            traffic[agents[index]] = before[index];
    }

    private long Delay(int agent) => (traffic[agent]?.Cost ?? 0) - paths.DistanceOf(agent);

    /// <summary>The most delayed of a few agents drawn at random.</summary>
    private int Delayed() => Enumerable.Range(0, 3).Select(_ => random.Next(paths.Problem.Starts.Length)).MaxBy(Delay);

    /// <summary>The agent first, then in random order some of those that its shortest paths, or theirs, run into.</summary>
    private int[] Neighbourhood(int agent)
    {
        List<int> agents = [agent];
        var size = 1 + random.Next(LargestNeighbourhood);
        for (var index = 0; index < agents.Count && agents.Count < size; index++)
        {
            conflicts.Clear();
            traffic.Find(agents[index], paths.Choose(paths.Root(agents[index]), traffic), conflicts);
            var rivals = conflicts.Select(conflict => conflict.Second).Except(agents).ToArray();
            random.Shuffle(rivals.AsSpan());
            agents.AddRange(rivals.Take(size - agents.Count));
        }

        return [.. agents];
    }
}
