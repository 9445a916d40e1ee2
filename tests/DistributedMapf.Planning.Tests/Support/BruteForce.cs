namespace DistributedMapf.Planning.Tests.Support;

/// <summary>Dijkstra over joint positions, written for plainness. It shares no logic with the planners.</summary>
internal static class BruteForce
{
    private const int Bits = 7;

    /// <summary>Added to the position of an agent that has arrived for good, and pays no more.</summary>
    private const int Done = 1 << (Bits - 1);

    /// <summary>The least sum of costs, or null if there is no plan. For up to 9 agents on up to 64 places.</summary>
    public static int? OptimalCost(Problem problem)
    {
        var open = new PriorityQueue<long, int>();
        var best = new Dictionary<long, int> { [Pack(problem.Starts)] = 0 };
        open.Enqueue(Pack(problem.Starts), 0);
        while (open.TryDequeue(out var packed, out var cost))
        {
            if (cost > best[packed])
                continue;
            var now = new int[problem.Starts.Length];
            for (var agent = 0; agent < now.Length; agent++)
                now[agent] = (int)(packed >> (Bits * agent)) & ((1 << Bits) - 1);
            if (now.All(position => position >= Done))
                return cost;
            Steps(problem, now, new int[now.Length], 0, next =>
            {
                var total = cost + next.Count(position => position < Done);
                if (total >= best.GetValueOrDefault(Pack(next), int.MaxValue))
                    return;
                best[Pack(next)] = total;
                open.Enqueue(Pack(next), total);
            });
        }

        return null;
    }

    /// <summary>Visits every collision-free way in which the agents from that one on can complete a step.</summary>
    private static void Steps(Problem problem, int[] now, int[] next, int agent, Action<int[]> visit)
    {
        if (agent == now.Length)
        {
            if (problem.Rules.Rotations == Rotations.Allow || !HasRotation(now, next))
                visit(next);
            return;
        }

        List<int> choices = now[agent] >= Done ? [now[agent]] : [now[agent], .. problem.Map.Successors[now[agent]]];
        if (now[agent] == problem.Goals[agent])
            choices.Add(now[agent] + Done);
        foreach (var choice in choices)
        {
            next[agent] = choice;
            var free = true;
            for (var other = 0; other < agent; other++)
            {
                var areBothPresent = problem.Rules.AtGoal == AtGoal.Stay || (choice < Done && next[other] < Done);
                var meet = areBothPresent && choice % Done == next[other] % Done;
                var swap = choice < Done && choice == now[other] && next[other] == now[agent];
                free &= !meet && !swap;
            }

            if (free)
                Steps(problem, now, next, agent + 1, visit);
        }
    }

    /// <summary>
    /// Lets agents go one at a time into places that are empty by then; a ring is what never gets to go.
    /// </summary>
    private static bool HasRotation(int[] now, int[] next)
    {
        var waiting = Enumerable.Range(0, now.Length)
            .Where(agent => next[agent] < Done && next[agent] != now[agent])
            .ToList();
        while (waiting.Exists(CanGo))
            waiting.RemoveAt(waiting.FindIndex(CanGo));
        return waiting.Count > 0;

        bool CanGo(int agent) => waiting.TrueForAll(other => now[other] != next[agent]);
    }

    private static long Pack(int[] positions)
    {
        var packed = 0L;
        for (var agent = 0; agent < positions.Length; agent++)
            packed |= (long)positions[agent] << (Bits * agent);
        return packed;
    }
}
