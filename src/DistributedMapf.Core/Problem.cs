namespace DistributedMapf;

/// <summary>A map, the agents to move on it, and the rules. Checked when made, and immutable.</summary>
public sealed class Problem
{
    private IReadOnlyList<string>? warnings;

    /// <summary>Makes and checks a problem.</summary>
    /// <exception cref="InputException">There is no agent, a start or goal is not free, or two agents share a name, a start or (unless they vanish) a goal.
    /// In continuous time, their discs may not overlap there, nor overlap a blocked cell.</exception>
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
                throw Origin.Fault(origin, index, $"agents {agents[goalOwners[Goals[index]]].Name} and {name} both have their goal at {goal}; give each its own goal, or let agents vanish there ({Mention.AtGoal.SetTo(AtGoal.Vanish)})");
        }

        if (rules.Motion is { } motion)
            CheckDiscs(motion, origin);
    }

    /// <summary>The map.</summary>
    public Map Map { get; }

    /// <summary>The agents. A plan lists them in this order.</summary>
    public IReadOnlyList<Agent> Agents { get; }

    /// <summary>The rules.</summary>
    public Rules Rules { get; }

    /// <summary>
    /// What was skipped in the problem's files, and edges that cross where these rules do not keep agents apart.
    /// </summary>
    public IReadOnlyList<string> Warnings => warnings ??= [.. Map.Warnings.Union(SkippedInput), .. CrossingWarnings()];

    /// <summary>The warnings of the agents' reader.</summary>
    internal IReadOnlyList<string> SkippedInput { get; init; } = [];

    /// <summary>Each agent's start vertex.</summary>
    internal int[] Starts { get; }

    /// <summary>Each agent's goal vertex.</summary>
    internal int[] Goals { get; }

    private string[] CrossingWarnings()
    {
        if (Map.IsGrid || !Map.HasPositions || Rules.Motion is not null)
            return [];
        Point[] points = [.. Enumerable.Range(0, Map.PlaceCount).Select(Map.PositionOf)];
        var mend = $"put a vertex there, or plan in continuous time ({Mention.Radius})";
        var crossing = Crossings.Describe(Map.Neighbours, points, vertex => Map.PlaceOf(vertex).ToString(), mend);
        return crossing is null ? [] : [InputException.Locate(crossing, Map.File, line: null)];
    }

    private void CheckDiscs(Motion motion, Origin? origin)
    {
        motion.Check(Map);
        if (Rules.Rotations == Rotations.Forbid)
        {
            throw new InputException(
                "rotations can be forbidden only in discrete time, and only a discrete plan can become an execution "
                + $"graph and be run; leave out {Mention.Motion}, or use {Mention.Solve} with rotations allowed");
        }

        Footprints starts = new(motion.Radius), goals = new(motion.Radius);
        var mend = $"with radius {motion.Radius:0.######}; move it or lower {Mention.Radius}";
        for (var index = 0; index < Agents.Count; index++)
        {
            var (name, start, goal) = Agents[index];
            foreach (var (what, place) in (ReadOnlySpan<(string, Place)>)[("start", start), ("goal", goal)])
            {
                if (Map.IsGrid && Walls.FirstHit(Map, place, place, motion.Radius + (Motion.Tolerance / 2)) is { } wall)
                    throw Origin.Fault(origin, index, $"at its {what} {place} agent {name} overlaps {wall}, which is {Map.WhyNotFree(wall)}, {mend}");
            }

            if (starts.Add(index, Map.PositionOf(start)) is >= 0 and var neighbour)
                throw Origin.Fault(origin, index, $"at its start {start} agent {name} overlaps agent {Agents[neighbour].Name} at {Agents[neighbour].Start}, {mend}");
            if (Rules.AtGoal == AtGoal.Stay && goals.Add(index, Map.PositionOf(goal)) is >= 0 and var parked)
                throw Origin.Fault(origin, index, $"at its goal {goal} agent {name} overlaps agent {Agents[parked].Name} at its goal {Agents[parked].Goal}, {mend}, or let agents vanish ({Mention.AtGoal.SetTo(AtGoal.Vanish)})");
        }
    }
}
