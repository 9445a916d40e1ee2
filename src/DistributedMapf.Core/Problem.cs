namespace DistributedMapf;

/// <summary>A map, the agents to move on it, and the rules. Checked when made, and immutable.</summary>
public sealed class Problem
{
    private IReadOnlyList<string>? warnings;

    /// <summary>Makes and checks a problem.</summary>
    /// <exception cref="InputException">There is no agent, a start or goal is not free, or two agents share a name, a
    /// start or (unless they vanish) a goal. In continuous time, their discs may not overlap there, nor overlap a
    /// blocked cell.</exception>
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
        Map = map;
        Agents = agents;
        Rules = rules;
        Starts = new int[agents.Length];
        Goals = new int[agents.Length];
        FindVertices(origin);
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

    /// <summary>
    /// Fills <see cref="Starts"/> and <see cref="Goals"/>, and refuses places that are blocked or shared.
    /// </summary>
    private void FindVertices(Origin? origin)
    {
        HashSet<string> names = [];
        Dictionary<int, string> startOwners = [];
        Dictionary<int, string> goalOwners = [];
        for (var index = 0; index < Agents.Count; index++)
        {
            var (name, start, goal) = Agents[index];
            if (!names.Add(name))
                throw Fault($"two agents are named {name}");
            Starts[index] = Map.VertexOf(start);
            if (Starts[index] < 0)
                throw Fault($"agent {name} starts at {start}, which is {Map.WhyNotFree(start)}");
            Goals[index] = Map.VertexOf(goal);
            if (Goals[index] < 0)
                throw Fault($"agent {name} has its goal at {goal}, which is {Map.WhyNotFree(goal)}");
            if (!startOwners.TryAdd(Starts[index], name))
            {
                var other = startOwners[Starts[index]];
                throw Fault($"agents {other} and {name} both start at {start}; give each its own start");
            }

            if (Rules.AtGoal == AtGoal.Stay && !goalOwners.TryAdd(Goals[index], name))
            {
                throw Fault(
                    $"agents {goalOwners[Goals[index]]} and {name} both have their goal at {goal}; "
                    + $"give each its own goal, or let agents vanish there ({Mention.AtGoal.SetTo(AtGoal.Vanish)})");
            }

            InputException Fault(string cause) => Origin.Fault(origin, index, cause);
        }
    }

    private string[] CrossingWarnings()
    {
        if (Map.IsGrid || !Map.HasPositions || Rules.Motion is not null)
            return [];
        Point[] points = [.. Enumerable.Range(0, Map.PlaceCount).Select(Map.PositionOf)];
        var remedy = $"put a vertex there, or plan in continuous time ({Mention.Radius})";
        var crossing = Crossings.Describe(Map.Neighbours, points, vertex => Map.PlaceOf(vertex).ToString(), remedy);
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

        var starts = new DiscIndex(motion.Radius);
        var goals = new DiscIndex(motion.Radius);
        var remedy = $"with radius {motion.Radius:0.######}; move it or lower {Mention.Radius}";
        for (var index = 0; index < Agents.Count; index++)
        {
            var (name, start, goal) = Agents[index];
            CheckWalls("start", start);
            CheckWalls("goal", goal);
            var atStart = starts.Add(index, Map.PositionOf(start));
            if (atStart >= 0)
                throw Overlap("start", start, $"agent {Agents[atStart].Name} at {Agents[atStart].Start}, {remedy}");
            var atGoal = Rules.AtGoal == AtGoal.Stay ? goals.Add(index, Map.PositionOf(goal)) : -1;
            if (atGoal >= 0)
            {
                var parked = $"agent {Agents[atGoal].Name} at its goal {Agents[atGoal].Goal}";
                var vanishing = $"let agents vanish ({Mention.AtGoal.SetTo(AtGoal.Vanish)})";
                throw Overlap("goal", goal, $"{parked}, {remedy}, or {vanishing}");
            }

            void CheckWalls(string end, Place place)
            {
                // The planners allow only half of the tolerance.
                var radius = motion.Radius + (Motion.Tolerance / 2);
                if (Map.IsGrid && Walls.FirstHit(Map, place, place, radius) is { } wall)
                    throw Overlap(end, place, $"{wall}, which is {Map.WhyNotFree(wall)}, {remedy}");
            }

            InputException Overlap(string end, Place place, string what) =>
                Origin.Fault(origin, index, $"at its {end} {place} agent {name} overlaps {what}");
        }
    }
}
