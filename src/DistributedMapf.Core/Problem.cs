namespace DistributedMapf;

/// <summary>A map, the agents to move on it, and the rules. Checked when made, and immutable.</summary>
public sealed class Problem
{
    /// <summary>Makes and checks a problem.</summary>
    /// <exception cref="InputException">There is no agent, a start or goal is not free, or two agents share a name, a start or (unless they vanish) a goal.</exception>
    public Problem(Map map, IEnumerable<Agent> agents, Rules rules = default)
        : this(map, [.. agents], rules, null)
    {
    }

    internal Problem(Map map, Agent[] agents, Rules rules, Origin? origin)
    {
        ArgumentNullException.ThrowIfNull(map);
        if (agents.Length is 0 or > Limits.Agents)
            throw new InputException($"a problem needs 1 to {Limits.Agents} agents, not {agents.Length}", origin?.File);
        if (!Enum.IsDefined(rules.AtGoal) || !Enum.IsDefined(rules.Rotations))
            throw new InputException($"unknown rules: {rules}");
        (Map, Agents, Rules) = (map, agents, rules);
        Starts = new int[agents.Length];
        Goals = new int[agents.Length];
        HashSet<string> names = [];
        Dictionary<int, int> startOwners = [], goalOwners = [];
        for (var index = 0; index < agents.Length; index++)
        {
            var (name, start, goal) = agents[index];
            if (!names.Add(name))
                throw Origin.Fault(origin, index, $"two agents are named {name}");
            if ((Starts[index] = map.VertexOf(start)) < 0)
                throw Origin.Fault(origin, index, $"agent {name} starts at {start}, which is {map.WhyNotFree(start)}");
            if ((Goals[index] = map.VertexOf(goal)) < 0)
                throw Origin.Fault(origin, index, $"agent {name} has its goal at {goal}, which is {map.WhyNotFree(goal)}");
            if (!startOwners.TryAdd(Starts[index], index))
                throw Origin.Fault(origin, index, $"agents {agents[startOwners[Starts[index]]].Name} and {name} both start at {start}; give each its own start");
            if (rules.AtGoal == AtGoal.Stay && !goalOwners.TryAdd(Goals[index], index))
                throw Origin.Fault(origin, index, $"agents {agents[goalOwners[Goals[index]]].Name} and {name} both have their goal at {goal}; give each its own goal, or let agents vanish there (--at-goal vanish)");
        }
    }

    /// <summary>The map.</summary>
    public Map Map { get; }

    /// <summary>The agents. A plan lists them in this order.</summary>
    public IReadOnlyList<Agent> Agents { get; }

    /// <summary>The rules.</summary>
    public Rules Rules { get; }

    /// <summary>Each agent's start vertex.</summary>
    internal int[] Starts { get; }

    /// <summary>Each agent's goal vertex.</summary>
    internal int[] Goals { get; }
}
