namespace DistributedMapf;

/// <summary>
/// For each agent, one place for each time step. Immutable. A plan is only data: <see cref="PlanValidator"/> says
/// whether it is collision-free. Waits at the end of a path are dropped, as an agent's cost ends on its last arrival.
/// </summary>
public sealed class Plan
{
    /// <summary>Makes a plan from named paths.</summary>
    /// <exception cref="InputException">There is no agent, or a path is empty.</exception>
    public Plan(IEnumerable<(string Name, IEnumerable<Place> Path)> agents, AtGoal atGoal = AtGoal.Stay)
        : this([.. agents], new PlaceTable(), atGoal)
    {
    }

    internal Plan(string[] names, int[][] paths, PlaceTable places, AtGoal atGoal, Origin? origin = null)
    {
        if (paths.Length is 0 or > Limits.Agents)
            throw new InputException($"a plan needs 1 to {Limits.Agents} agents, not {paths.Length}", origin?.File);
        (Names, Places, AtGoal, Origin) = (names, places, atGoal, origin);
        Paths = new int[paths.Length][];
        for (var agent = 0; agent < paths.Length; agent++)
        {
            var path = paths[agent];
            if (path.Length == 0)
                throw Origin.Fault(origin, agent, $"agent {names[agent]} has an empty path; it needs at least its start");
            var cost = path.AsSpan().LastIndexOfAnyExcept(path[^1]) + 1;
            Paths[agent] = cost + 1 == path.Length ? path : path[..(cost + 1)];
            Cost += cost;
            Makespan = Math.Max(Makespan, cost);
        }
    }

    private Plan((string Name, IEnumerable<Place> Path)[] agents, PlaceTable places, AtGoal atGoal)
        : this([.. agents.Select(agent => agent.Name)], [.. agents.Select(agent => agent.Path.Select(places.IdOf).ToArray())], places, atGoal)
    {
    }

    /// <summary>The agents' names, in order.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>What agents do once their paths end.</summary>
    public AtGoal AtGoal { get; }

    /// <summary>The sum of the agents' arrival times.</summary>
    public long Cost { get; }

    /// <summary>The latest arrival time.</summary>
    public int Makespan { get; }

    /// <summary>Each agent's path, as ids in <see cref="Places"/>.</summary>
    internal int[][] Paths { get; }

    internal PlaceTable Places { get; }

    internal Origin? Origin { get; }

    /// <summary>A copy of an agent's path: its place at each step from 0 to its arrival.</summary>
    public IReadOnlyList<Place> PathOf(int agent) => Array.ConvertAll(Paths[agent], id => Places[id]);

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
}
