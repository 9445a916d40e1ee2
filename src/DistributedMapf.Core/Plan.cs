namespace DistributedMapf;

/// <summary>
/// For each agent, one place for each time step or, in a continuous plan, places and the times of reaching them.
/// Immutable. A plan is only data: <see cref="PlanValidator"/> says whether it is collision-free. Waits at the end of
/// a path are dropped, as an agent's cost ends on its last arrival.
/// </summary>
public sealed class Plan
{
    /// <summary>Costs are rounded to this many decimals, which hides the noise of adding times.</summary>
    private const int Decimals = 9;

    private IReadOnlyList<string>? warnings;

    /// <summary>Makes a plan from named paths.</summary>
    /// <exception cref="InputException">There is no agent, or a path is empty.</exception>
    public Plan(IEnumerable<(string Name, IEnumerable<Place> Path)> agents, AtGoal atGoal = AtGoal.Stay)
        : this([.. agents], new PlaceTable(), atGoal)
    {
    }

    internal Plan(
        string[] names,
        int[][] paths,
        PlaceTable places,
        AtGoal atGoal,
        Origin? origin = null,
        Timing? timing = null)
    {
        if (paths.Length is 0 or > Limits.Agents)
            throw new InputException($"a plan needs 1 to {Limits.Agents} agents, not {paths.Length}", origin?.File);
        Names = names;
        Places = places;
        AtGoal = atGoal;
        Origin = origin;
        Paths = new int[paths.Length][];
        timing?.Check(names, paths, origin);
        Timing = timing is null ? null : timing with { Times = new double[paths.Length][] };
        for (var agent = 0; agent < paths.Length; agent++)
        {
            var path = paths[agent];
            if (path.Length == 0)
            {
                throw Origin.Fault(
                    origin, agent, $"agent {names[agent]} has an empty path; it needs at least its start");
            }

            // Waits at the end of the path are dropped.
            var arrivalStep = path.AsSpan().LastIndexOfAnyExcept(path[^1]) + 1;
            var length = arrivalStep + 1;
            Paths[agent] = length == path.Length ? path : path[..length];
            if (timing is not null)
                Timing?.Times[agent] = timing.Times[agent][..length];
            var arrival = timing?.Times[agent][arrivalStep] ?? arrivalStep;
            Cost += arrival;
            Makespan = Math.Max(Makespan, arrival);
        }

        if (timing is not null)
            Cost = Math.Round(Cost, Decimals);
    }

    private Plan((string Name, IEnumerable<Place> Path)[] agents, PlaceTable places, AtGoal atGoal)
        : this(
            [.. agents.Select(agent => agent.Name)],
            [.. agents.Select(agent => agent.Path.Select(places.IdOf).ToArray())],
            places,
            atGoal)
    {
    }

    /// <summary>The agents' names, in order.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>What agents do once their paths end.</summary>
    public AtGoal AtGoal { get; }

    /// <summary>The sum of the agents' arrival times; a whole number unless the plan is continuous.</summary>
    public double Cost { get; }

    /// <summary>The latest arrival time.</summary>
    public double Makespan { get; }

    /// <summary>Whether agents are discs that move in continuous time.</summary>
    public bool IsContinuous => Timing is not null;

    /// <summary>The radius of the agents in a continuous plan; otherwise null.</summary>
    public double? Radius => Timing?.Radius;

    /// <summary>
    /// What was skipped in the plan's file, and the plan's first rotation, since no real fleet can follow one.
    /// </summary>
    public IReadOnlyList<string> Warnings => warnings ??= [.. SkippedInput, .. RotationWarnings()];

    /// <summary>The reader's warnings. It sets them before it hands the plan on.</summary>
    internal IReadOnlyList<string> SkippedInput { get; set; } = [];

    /// <summary>Each agent's path, as ids in <see cref="Places"/>.</summary>
    internal int[][] Paths { get; }

    internal PlaceTable Places { get; }

    internal Origin? Origin { get; }

    internal Timing? Timing { get; }

    /// <summary>
    /// Makes a continuous plan. An agent moves evenly from each place of its path to the next; a wait repeats its
    /// place.
    /// </summary>
    /// <exception cref="InputException">
    /// There is no agent, a path is empty, or the radius or a time is out of range.
    /// </exception>
    public static Plan Continuous(
        IEnumerable<(string Name, IEnumerable<(Place Place, double Time)> Path)> agents,
        double radius,
        AtGoal atGoal = AtGoal.Stay)
    {
        var listed = agents.Select(agent => (agent.Name, Path: agent.Path.ToArray())).ToArray();
        var places = new PlaceTable();
        var paths = Array.ConvertAll(listed, agent => Array.ConvertAll(agent.Path, step => places.IdOf(step.Place)));
        var times = Array.ConvertAll(listed, agent => Array.ConvertAll(agent.Path, step => step.Time));
        return new(Array.ConvertAll(listed, agent => agent.Name), paths, places, atGoal, timing: new(radius, times));
    }

    /// <summary>A copy of an agent's path: its places from its start to its arrival.</summary>
    public IReadOnlyList<Place> PathOf(int agent) => Array.ConvertAll(Paths[agent], id => Places[id]);

    /// <summary>
    /// When the agent is at each place of <see cref="PathOf"/>: 0, 1, 2 and so on unless the plan is continuous.
    /// </summary>
    public IReadOnlyList<double> TimesOf(int agent)
    {
        if (Timing is not null)
            return [.. Timing.Times[agent]];
        return [.. Enumerable.Range(0, Paths[agent].Length).Select(step => (double)step)];
    }

    /// <summary>The plan whose paths are given as vertices of the problem's map.</summary>
    internal static Plan FromVertices(Problem problem, int[][] vertexPaths)
    {
        var places = new PlaceTable();
        var names = new string[vertexPaths.Length];
        var paths = new int[vertexPaths.Length][];
        for (var agent = 0; agent < paths.Length; agent++)
        {
            names[agent] = problem.Agents[agent].Name;
            paths[agent] = new int[vertexPaths[agent].Length];
            for (var time = 0; time < paths[agent].Length; time++)
                paths[agent][time] = places.IdOf(problem.Map.PlaceOf(vertexPaths[agent][time]));
        }

        return new(names, paths, places, problem.Rules.AtGoal);
    }

    /// <summary>
    /// Names the first rotation, unless a collision or a swap comes before it: those are worse faults.
    /// </summary>
    private string[] RotationWarnings()
    {
        const int SmallestRing = 3;
        if (IsContinuous || Paths.Length < SmallestRing)
            return [];
        var first = CollisionScan.Run(this, new(AtGoal, Rotations.Forbid)).FirstOrDefault();
        if (first?.Kind != FaultKind.Rotation)
            return [];
        var cause = $"the plan has a rotation, which no real fleet can follow: {first.Message}; for real robots, "
            + $"plan with {Mention.Rotations.SetTo(Rotations.Forbid)}";
        return [InputException.Locate(cause, Origin?.File, Origin?.Lines[first.Agents[0]])];
    }
}
