using System.CommandLine;
using DistributedMapf.Planning;

namespace DistributedMapf.Benchmarks;

internal sealed class TechniquesBenchmark : PlanningBenchmark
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

    private readonly Option<bool> defaultsOnly =
        Flag.Optional<bool>("--defaults-only", "Only check the costs under the defaults.");

    public TechniquesBenchmark()
        : base(
            "optimal-techniques",
            "The optimal solver with one technique changed at a time, in this process, on one thread.",
            defaultSeconds: 0.5) => Add(defaultsOnly);

    protected override void Run()
    {
        var instances = ReadInstances();

        // Compiles the hot code, so that the first row is not charged for it.
        foreach (var instance in instances.Take(5))
            Solve(instance, new());

        MarkdownTable.Header("setting", $"solved of {instances.Count}", "time, ms", "nodes");
        var settings = OptionalValueOf(defaultsOnly) ? Settings[..1] : Settings;
        foreach (var (flags, reasoning) in settings)
        {
            var results = instances.ConvertAll(instance => Solve(instance, reasoning));
            var solved = results.Count(result => result.Plan is not null);
            var milliseconds = Numbers.GeometricMean(results.Select(result => result.Elapsed.TotalMilliseconds));
            var nodes = Numbers.GeometricMean(results.Select(result => result.Expanded + 1.0));
            MarkdownTable.Row($"`{flags}`", $"{solved}", $"{milliseconds:0}", $"{nodes:0}");
        }
    }

    private SolveResult Solve(Instance instance, Reasoning reasoning)
    {
        var options = new SolveOptions
        {
            Solver = Solver.Optimal,
            Workers = 1,
            Reasoning = reasoning,
            TimeLimit = TimeSpan.FromSeconds(LimitSeconds),
        };
        var result = Planner.Solve(instance.Read(), options);
        instance.CheckOptimal((long?)result.Plan?.Cost);
        return result;
    }
}
