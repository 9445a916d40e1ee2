using System.Diagnostics;

namespace DistributedMapf;

/// <summary>
/// Plays a plan step by step and finds the faults between agents, in time linear in the sum of costs.
/// Agents that meet are reported once, when the later one arrives.
/// Invariant: after a step, each agent on the map is in the list of the place where it stands, and in no other.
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

    // A search for a ring walks from each agent to the one whose place it enters. Walks are numbered over the whole
    // plan, so that the marks of earlier steps need not be cleared.
    private readonly long[] lastWalkOf;
    private long walkCount;

    private CollisionScan(Plan plan, Rules rules)
    {
        this.plan = plan;
        this.rules = rules;
        firstAt = new int[plan.Places.Count];
        Array.Fill(firstAt, Nobody);
        nextInPlace = new int[plan.Paths.Length];
        lastWalkOf = new long[plan.Paths.Length];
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

    /// <param name="active">The agents whose paths had not ended before the last step.</param>
    /// <param name="time">The step to play.</param>
    private void Step(List<int> active, int time)
    {
        if (time > 0)
        {
            FindSwapsAndRotations(active, time);
            foreach (var agent in active)
            {
                var vanishes = time == plan.Paths[agent].Length && rules.AtGoal == AtGoal.Vanish;
                if (vanishes || Moves(agent, time))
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

    private bool Moves(int agent, int time) =>
        time < plan.Paths[agent].Length && plan.Paths[agent][time] != plan.Paths[agent][time - 1];

    /// <summary>Runs before anybody has moved, so the lists still say where agents stood at the step before.</summary>
    private void FindSwapsAndRotations(List<int> active, int time)
    {
        var firstWalk = walkCount + 1;
        foreach (var agent in active)
        {
            if (!Moves(agent, time))
                continue;
            var from = plan.Paths[agent][time - 1];
            var to = plan.Paths[agent][time];
            for (var other = firstAt[to]; other != Nobody; other = nextInPlace[other])
            {
                if (other > agent && Moves(other, time) && plan.Paths[other][time] == from)
                    Report(FaultKind.Swap, [agent, other], to, time, $"swap {plan.Places[from]} and {plan.Places[to]}");
            }

            if (rules.Rotations == Rotations.Forbid)
                FindRotation(agent, time, firstWalk);
        }
    }

    /// <summary>
    /// Walks ahead until an agent stands still or has been seen in this step. If this walk saw it, they form a ring.
    /// </summary>
    private void FindRotation(int start, int time, long firstWalk)
    {
        walkCount++;
        var agent = start;
        while (agent != Nobody && lastWalkOf[agent] < firstWalk && Moves(agent, time))
        {
            lastWalkOf[agent] = walkCount;
            agent = Ahead(agent, time);
        }

        if (agent == Nobody || lastWalkOf[agent] != walkCount)
            return;
        List<int> ring = [agent];
        for (var member = Ahead(agent, time); member != agent; member = Ahead(member, time))
            ring.Add(member);

        // A ring of two is a swap, which has been reported.
        if (ring.Count <= 2)
            return;
        var place = plan.Paths[agent][time];
        Report(FaultKind.Rotation, [.. ring], place, time, $"step at once in a ring through {plan.Places[place]}");
    }

    /// <summary>The agent that stands where this one is about to go.</summary>
    private int Ahead(int agent, int time) => firstAt[plan.Paths[agent][time]];

    private void Leave(int agent, int place)
    {
        ref var link = ref firstAt[place];
        while (link != agent)
        {
            Debug.Assert(link != Nobody, "An agent is in the list of the place that it leaves.");
            link = ref nextInPlace[link];
        }

        link = nextInPlace[agent];
    }

    private void Enter(int agent, int time)
    {
        var place = plan.Paths[agent][time];
        var other = firstAt[place];
        if (other != Nobody)
        {
            Report(
                FaultKind.Collision,
                [Math.Min(agent, other), Math.Max(agent, other)],
                place,
                time,
                $"collide in {plan.Places[place]}");
        }

        nextInPlace[agent] = other;
        firstAt[place] = agent;
    }

    private void Report(FaultKind kind, int[] agents, int place, int time, string what)
    {
        var names = Array.ConvertAll(agents, agent => plan.Names[agent]);
        faults.Add(new()
        {
            Kind = kind,
            Agents = agents,
            Place = plan.Places[place],
            Time = time,
            Message = $"agents {string.Join(", ", names[..^1])} and {names[^1]} {what} at step {time}",
        });
    }
}
