namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Plans the agents one after another over safe intervals, each around those before it, so that the work does not
/// depend on the length of a wait. One that is shut in displaces those who block it, and they go next. The first
/// attempt takes the shortest routes first, and later ones a random order. It is not complete.
/// </summary>
internal sealed class PrioritisedPlans(Pathfinder pathfinder, SeededRandom random) : IPlanSource
{
    /// <summary>An attempt ends after this many failures, and one more for each agent.</summary>
    private const int SpareFailures = 8;

    private readonly int agents = pathfinder.Problem.Starts.Length;
    private readonly Obstacles obstacles = Obstacles.Empty(pathfinder);
    private readonly Stack<int> waiting = new();
    private readonly List<ContinuousConflict> conflicts = [];
    private int attempts;
    private int failures;

    public bool IsSpent => false;

    /// <summary>Whether this is the first attempt, and few of the agents placed so far have been shut in.</summary>
    public bool IsPromising => attempts <= 1 && failures <= SpareFailures + ((agents - waiting.Count) / 4);

    private RouteIndex Placed => obstacles.Routes;

    public Route[]? Step()
    {
        pathfinder.Meter.Spend(1);
        if (waiting.Count == 0 || failures > SpareFailures + agents)
            Begin();
        var agent = waiting.Pop();
        Placed[agent] = pathfinder.FindAround(agent, obstacles) ?? Displace(agent);
        return waiting.Count == 0 ? Placed.Routes() : null;
    }

    private void Begin()
    {
        int[] order = [.. Enumerable.Range(0, agents).OrderByDescending(pathfinder.DistanceOf)];
        if (attempts > 0)
            random.Shuffle(order.AsSpan());
        attempts++;
        failures = 0;
        waiting.Clear();
        foreach (var agent in order)
        {
            Placed[agent] = null;
            waiting.Push(agent);
        }
    }

    /// <summary>
    /// Takes out the agents that park on a shortest route or, if none does, the first that would run into this one on
    /// it. Returns that route if it is clear, and otherwise lets the agent try again next.
    /// </summary>
    private Route? Displace(int agent)
    {
        var shortest = pathfinder.Choose(pathfinder.Root(agent), Placed);
        conflicts.Clear();
        Placed.Find(agent, shortest, conflicts);
        if (conflicts.Count == 0)
            return shortest;
        failures++;
        var parked = conflicts.FindAll(conflict => conflict.SecondAct.Parks);
        var blockers = parked.Count > 0 ? parked : [conflicts.MinBy(conflict => conflict.Time)];
        foreach (var blocker in blockers.Select(conflict => conflict.Second).Distinct())
        {
            Placed[blocker] = null;
            waiting.Push(blocker);
        }

        waiting.Push(agent);
        return null;
    }
}
