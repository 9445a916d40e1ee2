namespace DistributedMapf;

/// <summary>
/// Plays a plan step by step and finds the faults between agents, in time linear in the sum of costs.
/// Agents that meet are reported once, when the later one arrives.
/// </summary>
internal sealed class CollisionScan
{
    private const int Nobody = -1;

    private readonly Plan plan;
    private readonly Rules rules;
    private readonly List<PlanFault> faults = [];

    // The agents in each place form a linked list, which a valid plan never makes longer than one.
    private readonly int[] firstAt;
    private readonly int[] nextInPlace;
    private readonly long[] walkOf;
    private long walks;

    private CollisionScan(Plan plan, Rules rules)
    {
        (this.plan, this.rules) = (plan, rules);
        firstAt = new int[plan.Places.Count];
        Array.Fill(firstAt, Nobody);
        nextInPlace = new int[plan.Paths.Length];
        walkOf = new long[plan.Paths.Length];
    }

    public static IEnumerable<PlanFault> Run(Plan plan, Rules rules)
    {
        var scan = new CollisionScan(plan, rules);
        var active = Enumerable.Range(0, plan.Paths.Length).ToList();
        for (var time = 0; time <= plan.Makespan; time++)
        {
            scan.Step(active, time);
            foreach (var fault in scan.faults)
                yield return fault;
            scan.faults.Clear();
        }
    }

    private void Step(List<int> active, int time)
    {
        if (time > 0)
        {
            FindExchanges(active, time);
            foreach (var agent in active)
            {
                if (Moves(agent, time) || (time == plan.Paths[agent].Length && rules.AtGoal == AtGoal.Vanish))
                    Leave(agent, plan.Paths[agent][time - 1]);
            }

            active.RemoveAll(agent => time == plan.Paths[agent].Length);
        }

        foreach (var agent in active)
        {
            if (time == 0 || Moves(agent, time))
                Enter(agent, time);
        }
    }

    private bool Moves(int agent, int time) => time < plan.Paths[agent].Length && plan.Paths[agent][time] != plan.Paths[agent][time - 1];

    private void FindExchanges(List<int> active, int time)
    {
        var firstWalk = walks + 1;
        foreach (var agent in active)
        {
            if (!Moves(agent, time))
                continue;
            var (from, to) = (plan.Paths[agent][time - 1], plan.Paths[agent][time]);
            for (var other = firstAt[to]; other != Nobody; other = nextInPlace[other])
            {
                if (other > agent && Moves(other, time) && plan.Paths[other][time] == from)
                    Report(FaultKind.Swap, [agent, other], to, time, $"swap {plan.Places[from]} and {plan.Places[to]}");
            }

            if (rules.Rotations == Rotations.Forbid)
                FindRing(agent, time, firstWalk);
        }
    }

    private void FindRing(int agent, int time, long firstWalk)
    {
        walks++;
        for (; agent != Nobody && walkOf[agent] < firstWalk && Moves(agent, time); agent = Ahead(agent, time))
            walkOf[agent] = walks;
        if (agent == Nobody || walkOf[agent] != walks)
            return;
        List<int> ring = [agent];
        for (var member = Ahead(agent, time); member != agent; member = Ahead(member, time))
            ring.Add(member);
        if (ring.Count > 2)
            Report(FaultKind.Rotation, [.. ring], plan.Paths[agent][time], time, $"step at once in a ring through {plan.Places[plan.Paths[agent][time]]}");
    }

    private int Ahead(int agent, int time) => firstAt[plan.Paths[agent][time]];

    private void Leave(int agent, int place)
    {
        ref var link = ref firstAt[place];
        while (link != agent)
            link = ref nextInPlace[link];
        link = nextInPlace[agent];
    }

    private void Enter(int agent, int time)
    {
        var place = plan.Paths[agent][time];
        var other = firstAt[place];
        if (other != Nobody)
            Report(FaultKind.Collision, [Math.Min(agent, other), Math.Max(agent, other)], place, time, $"collide in {plan.Places[place]}");
        nextInPlace[agent] = other;
        firstAt[place] = agent;
    }

    private void Report(FaultKind kind, int[] agents, int place, int time, string what) => faults.Add(new()
    {
        Kind = kind,
        Agents = agents,
        Place = plan.Places[place],
        Time = time,
        Message = $"agents {string.Join(", ", agents[..^1].Select(agent => plan.Names[agent]))} and {plan.Names[agents[^1]]} {what} at step {time}",
    });
}
