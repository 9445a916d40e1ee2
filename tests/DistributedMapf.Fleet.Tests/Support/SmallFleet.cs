using DistributedMapf.Fleet.Forecasting;

namespace DistributedMapf.Fleet.Tests;

/// <summary>A map and a plan on it with no rotation.</summary>
/// <param name="Map">The map.</param>
/// <param name="Paths">Each robot's vertex at each step.</param>
internal sealed record SmallFleet(Map Map, int[][] Paths)
{
    public TimedRoute[] Routes =>
        [.. Paths.Select((path, robot) => TimedRoute.OfSteps(robot, from: 0, path, start: 0, Paces.TicksPerStep))];

    public Plan Plan => new(Paths.Select((path, robot) => ($"r{robot}", path.Select(Map.PlaceOf))));

    public Problem Problem => new(
        Map,
        Paths.Select((path, robot) => new Agent($"r{robot}", Map.PlaceOf(path[0]), Map.PlaceOf(path[^1]))),
        new(Rotations: Rotations.Forbid));

    public ExecutionGraph Graph => Carrier.Build(Plan, new() { Kind = GraphKind.Tpg }).Graph;

    /// <summary>A roadmap with two-way edges, as in "a-b b-c", and paths of names with spaces between them.</summary>
    public static SmallFleet Of(string edges, params string[] paths)
    {
        var ends = edges.Split(' ').Select(edge => edge.Split('-')).ToList();
        var map = Map.Roadmap(
            ends.SelectMany(names => names).Distinct(),
            ends.SelectMany(names => new[] { (names[0], names[1]), (names[1], names[0]) }));
        return new(map, [.. paths.Select(path => path.Split(' ').Select(name => map.VertexOf(new(name))).ToArray())]);
    }

    /// <summary>Robots that wander on a small grid or roadmap, which they may fill but for one place.</summary>
    public static SmallFleet Wandering(Random random, int mostRobots, int steps, bool allowsOneWay = true)
    {
        var map = random.Next(3) == 0 ? Roadmap(random, allowsOneWay) : Grid(random);
        var positions = Enumerable.Range(0, map.PlaceCount).ToArray();
        random.Shuffle(positions);
        positions = positions[..random.Next(2, Math.Min(mostRobots, map.PlaceCount - 1) + 1)];
        var paths = Array.ConvertAll(positions, start => new List<int> { start });
        for (var step = 0; step < steps; step++)
        {
            // One moves after another, so a robot may follow another, but no ring can step at once.
            foreach (var robot in Enumerable.Range(0, positions.Length).OrderBy(_ => random.Next()))
            {
                int[] free = [.. map.Successors[positions[robot]].ToArray().Except(positions)];
                if (free.Length > 0 && random.Next(6) > 0)
                    positions[robot] = free[random.Next(free.Length)];
                paths[robot].Add(positions[robot]);
            }
        }

        return new(map, Array.ConvertAll(paths, path => path.ToArray()));
    }

    /// <summary>A solver's plan for a crowd on a generated floor.</summary>
    public static SmallFleet Planned(int side, int robots, int seed)
    {
        var random = new Random(seed);
        var cells = Enumerable.Range(0, side * side);
        bool[] free = [.. cells.Select(cell => cell % side % 3 != 1 || cell / side % 3 != 1)];
        var map = Map.Grid(side, side, free);
        var starts = Enumerable.Range(0, map.PlaceCount).OrderBy(_ => random.Next()).Take(robots).Select(map.PlaceOf);
        var goals = Enumerable.Range(0, map.PlaceCount).OrderBy(_ => random.Next()).Select(map.PlaceOf);
        var agents = starts.Zip(goals).Select((ends, robot) => new Agent($"r{robot}", ends.First, ends.Second));
        var problem = new Problem(map, agents, new(Rotations: Rotations.Forbid));
        var plan = Planning.Planner.Solve(problem, new() { Solver = Solver.Optimal, Workers = 1 }).Plan;
        Assert.NotNull(plan);
        return new(map, [.. plan.Names.Select((_, robot) => plan.PathOf(robot).Select(map.VertexOf).ToArray())]);
    }

    private static Map Grid(Random random)
    {
        var width = random.Next(3, 5);
        var free = new bool[width * random.Next(2, 4)];
        Array.Fill(free, true);
        for (var walls = random.Next(3); walls > 0; walls--)
            free[random.Next(free.Length)] = false;
        return Map.Grid(width, free.Length / width, free);
    }

    /// <summary>A tree with a few more edges, of which some may be one-way.</summary>
    private static Map Roadmap(Random random, bool allowsOneWay)
    {
        var count = random.Next(5, 10);
        List<(string From, string To)> edges = [];
        for (var edge = 1; edge < count + random.Next(4); edge++)
        {
            var from = edge < count ? edge : random.Next(count);
            var to = random.Next(Math.Min(edge, count));
            edges.Add(($"v{from}", $"v{to}"));
            if (!allowsOneWay || random.Next(4) > 0)
                edges.Add(($"v{to}", $"v{from}"));
        }

        return Map.Roadmap(Enumerable.Range(0, count).Select(vertex => $"v{vertex}"), edges);
    }
}
