using System.CommandLine;
using DistributedMapf.Planning;

namespace DistributedMapf.Benchmarks.Planning;

internal sealed class TechniquesBenchmark : PlanningCommand
{
    private static readonly (string Flags, Reasoning Reasoning)[] Settings =
    [
        ("defaults", new()),
        ("--heuristic wdg", new() { Heuristic = Heuristic.Wdg }),
        ("--heuristic dg", new() { Heuristic = Heuristic.Dg }),
        ("--heuristic cg", new() { Heuristic = Heuristic.Cg }),
        ("--heuristic none", new() { Heuristic = Heuristic.None }),
        ("--conflict-order gain", new() { ConflictOrder = ConflictOrder.Gain }),
        ("--conflict-order cardinal", new() { ConflictOrder = ConflictOrder.Cardinal }),
        ("--conflict-order earliest", new() { ConflictOrder = ConflictOrder.Earliest }),
        ("--independence off", new() { Independence = false }),
        ("--bypass off", new() { Bypass = false }),
        ("--corridors off", new() { Corridors = CorridorReasoning.Off }),
        ("--mutex off", new() { Mutex = false }),
        ("--mutex off --targets off", new() { Mutex = false, Targets = false }),
        ("--mutex off --corridors basic", new() { Mutex = false, Corridors = CorridorReasoning.Basic }),
        ("--mutex off --rectangles segments", new() { Mutex = false, Rectangles = RectangleReasoning.Segments }),
        ("--mutex off --rectangles paths", new() { Mutex = false, Rectangles = RectangleReasoning.Paths }),
        ("--mutex off --rectangles off", new() { Mutex = false, Rectangles = RectangleReasoning.Off }),
    ];

    private readonly Option<bool> defaultsOnly = new("--defaults-only") { Description = "Only check the costs under the defaults." };

    public TechniquesBenchmark()
        : base("optimal-techniques", "The optimal solver with one technique changed at a time, in this process, on one thread.", seconds: 0.5) => Add(defaultsOnly);

    protected override void Run(ParseResult parsed, Instance[] instances, double limit)
    {
        // Compiles the hot code, so that the first row is not charged for it.
        foreach (var instance in instances.Take(5))
            Solve(instance, new(), limit);
        Header("setting", $"solved of {instances.Length}", "time, ms", "nodes");
        foreach (var (flags, reasoning) in parsed.GetValue(defaultsOnly) ? Settings[..1] : Settings)
        {
            var results = Array.ConvertAll(instances, instance => Solve(instance, reasoning, limit));
            Console.WriteLine(
                $"| `{flags}` | {results.Count(result => result.Plan is not null)} | {GeometricMean(results.Select(result => result.Elapsed.TotalMilliseconds)):0} " +
                $"| {GeometricMean(results.Select(result => result.Expanded + 1.0)):0} |");
        }
    }

    private static SolveResult Solve(Instance instance, Reasoning reasoning, double limit)
    {
        var result = Planner.Solve(instance.Read(), new() { Solver = Solver.Optimal, Workers = 1, Reasoning = reasoning, TimeLimit = TimeSpan.FromSeconds(limit) });
        instance.CheckOptimal((long?)result.Plan?.Cost);
        return result;
    }
}
