using DistributedMapf.Execution;

namespace DistributedMapf.Grains;

/// <summary>Works out who waits for whom.</summary>
internal static class FleetStatus
{
    /// <summary>A robot's clearance as it is, and why it would not grow to a lookahead.</summary>
    public static Grant GrantOf(Interlocking robots, ExecutionState state, int agent, int lookahead)
    {
        var blocker = robots.Wants(agent, lookahead) ? robots.BlockerOf(agent) : null;
        var hold = state == ExecutionState.Cancelled ? Hold.Cancelled
            : robots.Overruns.Count > 0 && robots.Overruns.ContainsKey(blocker ?? agent) ? Hold.Overrun
            : state == ExecutionState.Paused && robots.Wants(agent, lookahead) ? Hold.Paused
            : blocker is null ? Hold.None
            : Hold.Agent;
        var waitsFor = hold == Hold.Cancelled || blocker == agent ? null : blocker;
        return new(robots.ClearedTo(agent), robots.ReachedBy(agent), robots.GoalOf(agent), hold, waitsFor, robots.EpochOf(agent));
    }

    public static ExecutionStatus Of(ExecutionStatus listed, Interlocking robots, WaitingRoom room)
    {
        var agents = Enumerable.Range(0, listed.AgentCount).Select(agent =>
        {
            var grant = GrantOf(robots, listed.State, agent, listed.Options.Lookahead);
            var overran = robots.Overruns.TryGetValue(agent, out var overrun);
            return new AgentStatus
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
                Silent = listed.Finished is null && grant.Reached < grant.Goal && room.SilenceOf(agent) > listed.Options.Silence,
                Overrun = overran ? overrun : null,
                Endangers = overran ? [.. robots.InTheWayOf(agent)] : [],
            };
        }).ToArray();

        var heldUp = Culprits(agents).Index().Where(robot => robot.Item is not null && robot.Item != robot.Index).ToLookup(robot => robot.Item, robot => robot.Index);
        return listed with
        {
            Arrived = robots.Arrived,
            Agents = Array.ConvertAll(agents, agent => heldUp.Contains(agent.Index) ? agent with { HoldsUp = [.. heldUp[agent.Index]] } : agent),
            Deadlock = FindDeadlock(agents),
        };
    }

    /// <summary>For each robot, the nearest one ahead in its chain of waiting that is silent, has overrun or is unconfirmed.</summary>
    private static int?[] Culprits(AgentStatus[] agents)
    {
        var (culprits, seen) = (new int?[agents.Length], new bool[agents.Length]);
        Stack<int> chain = [];
        for (var first = 0; first < agents.Length; first++)
        {
            for (int? agent = first; agent is { } next && !seen[next]; agent = agents[next].WaitsFor)
            {
                seen[next] = true;
                chain.Push(next);
                if (agents[next].WaitsFor is { } ahead && IsAtFault(ahead))
                    break;
            }

            while (chain.TryPop(out var agent))
                culprits[agent] = agents[agent].WaitsFor is not { } ahead ? null : IsAtFault(ahead) ? ahead : culprits[ahead];
        }

        return culprits;

        bool IsAtFault(int agent) => agents[agent] is { Silent: true } or { Overrun: not null } or { Unconfirmed: not null };
    }

    /// <summary>Robots that still have some way to drive can wait for each other in a circle, and that is no deadlock.</summary>
    private static List<int> FindDeadlock(AgentStatus[] agents)
    {
        var walkOf = new int[agents.Length];
        for (var first = 0; first < agents.Length; first++)
        {
            List<int> chain = [];
            int? agent = first;
            for (; agent is { } next && walkOf[next] == 0; agent = agents[next] is { Hold: Hold.Agent } robot && robot.Reached == robot.Cleared ? robot.WaitsFor : null)
            {
                walkOf[next] = first + 1;
                chain.Add(next);
            }

            if (agent is { } again && walkOf[again] == first + 1)
                return chain[chain.IndexOf(again)..];
        }

        return [];
    }
}
