using DistributedMapf.Planning.Continuous;
using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Tests.Support;

namespace DistributedMapf.Planning.Tests.Continuous;

/// <summary>Continuous problems for tests, and ways to run them that do not depend on the clock.</summary>
internal static class Discs
{
    public const int StepsPerLease = 500;

    public static readonly DiscConstraints[] OptimalKinds =
        [DiscConstraints.Classic, DiscConstraints.Time, DiscConstraints.Mvb, DiscConstraints.Tma, DiscConstraints.Tab];

    public static SolveOptions Optimal { get; } = new()
    {
        Solver = Solver.Optimal,
        Workers = 1,
        MemoryLimit = 1L << 32,
    };

    /// <summary>A small grid or roadmap, with any motion. Null if the discs do not fit where they were drawn.</summary>
    public static Problem? Small(int seed)
    {
        var random = new Random(seed);
        var motion = new Motion
        {
            Moves = 4 << random.Next(4),
            Radius = random.GetItems([0.2, Math.Sqrt(2) / 4, 0.45, 0.5], 1)[0],
            Wait = random.GetItems([0.6, 1, 1, 1.7], 1)[0],
        };
        var rules = new Rules(random.Next(2) == 0 ? AtGoal.Vanish : AtGoal.Stay, Motion: motion);
        var map = random.Next(3) == 0
            ? Roadmap(random, random.Next(6, 10))
            : Instances.RandomGrid(random, random.Next(3, 6), random.Next(3, 5), 0.12);
        try
        {
            return Instances.WithAgents(map, random, random.Next(2, 6), rules);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Scattered points, now and then two in one spot, joined by edges of which some are one-way.</summary>
    public static Map Roadmap(Random random, int count)
    {
        var points = Enumerable.Range(0, count)
            .Select(_ => new Point(4 * random.NextDouble(), 4 * random.NextDouble()))
            .ToArray();
        if (random.Next(4) == 0)
            points[1] = points[0];
        List<(string From, string To)> edges = [];
        for (var one = 0; one < count; one++)
        {
            for (var other = 0; other < one; other++)
            {
                // A chain of two-way edges keeps the roadmap connected.
                var isInChain = other == one - 1;
                if (!isInChain && random.Next(3) > 0)
                    continue;
                edges.Add(($"{one}", $"{other}"));
                if (isInChain || random.Next(3) > 0)
                    edges.Add(($"{other}", $"{one}"));
            }
        }

        return Map.Roadmap(points.Select((point, index) => ($"{index}", point)), edges);
    }

    /// <summary>Each edge is two letters and goes both ways; each task is the letters of a start and a goal.</summary>
    public static Problem Roadmap(
        (string Name, double X, double Y)[] vertices,
        string edges,
        Rules rules,
        params string[] tasks) => new(
        Map.Roadmap(
            vertices.Select(vertex => (vertex.Name, new Point(vertex.X, vertex.Y))),
            edges.Split(' ').SelectMany(edge => new[] { (edge[..1], edge[1..]), (edge[1..], edge[..1]) })),
        tasks.Select(task => new Agent(task, new(task[..1]), new(task[1..]))),
        rules);

    public static Pathfinder PathfinderFor(Problem problem) =>
        new(new(problem, problem.Rules.Motion ?? new()), new(new MemoryBudget(1L << 32)));

    /// <summary>A search of all agents as one group, with no nodes yet.</summary>
    public static ContinuousGroupSearch Begin(Pathfinder pathfinder, DiscConstraints kind, Reasoning reasoning)
    {
        var search = new ContinuousGroupSearch(pathfinder, new(pathfinder), kind, reasoning);
        search.Begin([.. Enumerable.Range(0, pathfinder.Problem.Agents.Count)]);
        return search;
    }

    /// <summary>
    /// Runs one worker on this thread, and stops it after that many leases of a fixed number of steps.
    /// </summary>
    public static SolveResult Solve(
        Problem problem,
        SolveOptions options,
        int mostLeases = 2000,
        byte[]? checkpoint = null)
    {
        var computation = new ContinuousComputation(problem, options, Driver.Clock(StepsPerLease));
        return Driver.RunUntil(computation, (_, leases) => leases >= mostLeases, checkpoint);
    }
}
