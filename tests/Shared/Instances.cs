using DistributedMapf.Generation;

namespace DistributedMapf.Testing;

/// <summary>Seeded problems and plans of any size.</summary>
internal static class Instances
{
    /// <summary><see cref="PlainSearch"/> on the command line.</summary>
    public const string PlainSearchFlags =
        "--solver optimal --heuristic none --corridors off --rectangles off --joint-search off --mutex off "
        + "--conflict-order cardinal";

    /// <summary><see cref="Unhurried"/> on the command line.</summary>
    public const string UnhurriedFlags = "--time-limit 86400";

    public static SolveOptions Optimal { get; } = new() { Solver = Solver.Optimal };

    /// <summary>The default solver, with a limit that no machine is slow enough to reach.</summary>
    public static SolveOptions Unhurried { get; } = new() { TimeLimit = TimeSpan.FromDays(1) };

    /// <summary>
    /// With these, <see cref="Corridor"/> takes about twice as long for each cell more, however good the other
    /// techniques get.
    /// </summary>
    public static SolveOptions PlainSearch { get; } = new()
    {
        Solver = Solver.Optimal,
        Reasoning = new()
        {
            Heuristic = Heuristic.None,
            Corridors = CorridorReasoning.Off,
            Rectangles = RectangleReasoning.Off,
            JointSearch = false,
            Mutex = false,
            ConflictOrder = ConflictOrder.Cardinal,
        },
    };

    public static Problem Warehouse(int agents, int seed = 1) =>
        ScenarioGenerator.Generate(
            MapGenerator.Generate(new(MapKind.Warehouse, 40, 19) { ShelfLength = 5 }), agents, seed);

    /// <summary>Two agents that must pass each other, and a corridor between two bays.</summary>
    public static Problem Corridor(int length)
    {
        var width = length + 2;
        var free = Enumerable.Range(0, 3 * width).Select(cell => IsFree(x: cell % width, y: cell / width)).ToArray();
        return new(
            Map.Grid(width, 3, free),
            [new("east", new(0, 0), new(width - 1, 2)), new("west", new(width - 1, 0), new(0, 2))]);

        bool IsFree(int x, int y) => y == 1 || x == 0 || x == width - 1;
    }

    /// <summary>Each agent makes length + 3 moves, and one waits length + 2 steps for the other to come out.</summary>
    public static int CorridorCost(int length) => (3 * length) + 8;

    /// <summary>Each path is a list of place names with spaces between them.</summary>
    public static Plan Named(params string[] paths) =>
        new(paths.Select((path, agent) => ($"{agent}", path.Split(' ').Select(name => new Place(name)))));

    /// <summary>
    /// A collision-free plan with no rotation: agents roam an open floor from one random target to the next, and step
    /// only into empty cells.
    /// </summary>
    public static Plan Roaming(int agents, int steps, int side, int seed = 1)
    {
        var random = new SeededRandom((ulong)seed);
        var cells = Enumerable.Range(0, side * side).Select(cell => new Place(cell % side, cell / side)).ToArray();
        random.Shuffle(cells.AsSpan());
        var paths = cells[..agents].Select(start => new List<Place> { start }).ToArray();
        var targets = cells[..agents];
        for (var step = 0; step < steps; step++)
        {
            var taken = paths.Select(path => path[^1]).ToHashSet();
            for (var agent = 0; agent < agents; agent++)
            {
                var here = paths[agent][^1];
                var target = targets[agent];
                Place[] stepsTowardsTarget =
                [
                    new(here.X + Math.Sign(target.X - here.X), here.Y),
                    new(here.X, here.Y + Math.Sign(target.Y - here.Y)),
                ];
                random.Shuffle(stepsTowardsTarget.AsSpan());
                var next = stepsTowardsTarget.FirstOrDefault(place => !taken.Contains(place), here);
                taken.Add(next);
                paths[agent].Add(next);
                if (next == here)
                    targets[agent] = cells[random.Next(cells.Length)];
            }
        }

        return new(paths.Select((path, agent) => ($"{agent}", path.AsEnumerable())));
    }
}
