using DistributedMapf.Execution;

namespace DistributedMapf.Grains;

/// <summary>Works out who waits for whom.</summary>
internal static class FleetStatus
{
    /// <summary>A robot's clearance as it is, and why it would not grow to a lookahead.</summary>
    public static Grant GrantOf(Interlocking robots, ExecutionState state, int agent, int lookahead)
    {
        var wantsMore = robots.WantsClearance(agent, lookahead);
        var blocker = wantsMore ? robots.BlockerOf(agent) : null;
        var hold = HoldOf(robots, state, agent, wantsMore, blocker);

        // A robot that has overrun is its own blocker.
        var waitsFor = hold == Hold.Cancelled || blocker == agent ? null : blocker;
        return new(
            Cleared: robots.ClearedTo(agent),
            Reached: robots.ReachedBy(agent),
            Goal: robots.GoalOf(agent),
            Hold: hold,
            WaitsFor: waitsFor,
            Epoch: robots.EpochOf(agent));
    }

    public static ExecutionStatus Of(ExecutionStatus listed, Interlocking robots, RobotConnections connections)
    {
        var agents = new AgentStatus[listed.AgentCount];
        for (var agent = 0; agent < agents.Length; agent++)
            agents[agent] = StatusOf(agent, listed, robots, connections);
        AddWhomEachHoldsUp(agents);
        return listed with { Arrived = robots.Arrived, Agents = agents, Deadlock = FindDeadlock(agents) };
    }

    private static Hold HoldOf(Interlocking robots, ExecutionState state, int agent, bool wantsMore, int? blocker)
    {
        if (state == ExecutionState.Cancelled)
            return Hold.Cancelled;
        if (robots.Overruns.Count > 0 && robots.Overruns.ContainsKey(blocker ?? agent))
            return Hold.Overrun;
        if (state == ExecutionState.Paused && wantsMore)
            return Hold.Paused;
        return blocker is null ? Hold.None : Hold.Agent;
    }

    private static AgentStatus StatusOf(
        int agent, ExecutionStatus listed, Interlocking robots, RobotConnections connections)
    {
        var grant = GrantOf(robots, listed.State, agent, listed.Options.Lookahead);
        var hasOverrun = robots.Overruns.TryGetValue(agent, out var overrunIndex);
        var isUnderWay = listed.Finished is null && grant.Reached < grant.Goal;
        return new()
        {
            Index = agent,
            Name = robots.Routes.Names[agent],
            Reached = grant.Reached,
            Cleared = grant.Cleared,
            Goal = grant.Goal,
            Epoch = grant.Epoch,
            Unconfirmed = robots.UnconfirmedOf(agent),
            Hold = grant.Hold,
            WaitsFor = grant.WaitsFor,
            Silent = isUnderWay && connections.SilenceOf(agent) > listed.Options.Silence,
            Overrun = hasOverrun ? overrunIndex : null,
            Endangers = hasOverrun ? [.. robots.InTheWayOf(agent)] : [],
        };
    }

    private static void AddWhomEachHoldsUp(AgentStatus[] agents)
    {
        var causeOf = CausesOfWaiting(agents);
        var heldUpBy = new List<int>?[agents.Length];
        for (var agent = 0; agent < agents.Length; agent++)
        {
            if (causeOf[agent] is not { } cause || cause == agent)
                continue;
            var heldUp = heldUpBy[cause] ??= [];
            heldUp.Add(agent);
        }

        for (var agent = 0; agent < agents.Length; agent++)
        {
            if (heldUpBy[agent] is { } heldUp)
                agents[agent] = agents[agent] with { HoldsUp = [.. heldUp] };
        }
    }

    /// <summary>
    /// For each robot, the nearest one ahead in its chain of waiting that is at fault, if there is one.
    /// </summary>
    private static int?[] CausesOfWaiting(AgentStatus[] agents)
    {
        var causeOf = new int?[agents.Length];
        var isVisited = new bool[agents.Length];
        Stack<int> chain = [];
        for (var first = 0; first < agents.Length; first++)
        {
            // Follows the chain to its end, to a robot at fault, or to one whose cause is known.
            var current = first;
            while (!isVisited[current])
            {
                isVisited[current] = true;
                chain.Push(current);
                if (agents[current].WaitsFor is not { } ahead || IsAtFault(agents[ahead]))
                    break;
                current = ahead;
            }

            while (chain.TryPop(out var agent))
            {
                if (agents[agent].WaitsFor is { } ahead)
                    causeOf[agent] = IsAtFault(agents[ahead]) ? ahead : causeOf[ahead];
            }
        }

        return causeOf;
    }

    private static bool IsAtFault(AgentStatus agent) =>
        agent.Silent || agent.Overrun is not null || agent.Unconfirmed is not null;

    /// <summary>A cycle of robots that stand and wait for each other; empty if there is none.</summary>
    private static List<int> FindDeadlock(AgentStatus[] agents)
    {
        // Each robot waits for at most one other, so a walk that meets itself has found a cycle.
        var visitedFrom = new int?[agents.Length];
        List<int> walk = [];
        for (var first = 0; first < agents.Length; first++)
        {
            walk.Clear();
            int? next = first;
            while (next is { } agent && visitedFrom[agent] is null)
            {
                visitedFrom[agent] = first;
                walk.Add(agent);
                next = BlockerIfStanding(agents[agent]);
            }

            if (next is { } revisited && visitedFrom[revisited] == first)
                return walk[walk.IndexOf(revisited)..];
        }

        return [];
    }

    /// <summary>
    /// Robots that still have some way to drive can wait for each other in a cycle without a deadlock.
    /// </summary>
    private static int? BlockerIfStanding(AgentStatus agent) =>
        agent.Hold == Hold.Agent && agent.Reached == agent.Cleared ? agent.WaitsFor : null;
}
