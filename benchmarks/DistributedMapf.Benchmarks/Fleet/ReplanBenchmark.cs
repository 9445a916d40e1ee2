using System.CommandLine;
using DistributedMapf.Execution;
using DistributedMapf.Fleet;
using DistributedMapf.Planning;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// Plans scenarios of one map, and runs each plan with new routes: under both models of delays and under none, and then
/// with other efforts and numbers of workers. Runs are made one at a time, so that each has the machine to itself.
/// </summary>
internal sealed class ReplanBenchmark : Benchmark
{
    private static readonly DelayModel FewSlow = new();
    private static readonly DelayModel AllAlike = new() { Share = 1, Chance = 0.02, Steps = 10 };
    private static readonly DelayModel NoDelays = new() { Share = 0 };

    private readonly Option<string> data = Flag.Data();
    private readonly Option<string> map = Flag.Required<string>("--map", "The name of a map.");
    private readonly Option<int> agents = Flag.Required<int>("--agents", "How many agents.");
    private readonly Option<int[]> scenarios = Flag.List("--scenarios", "The scenarios' numbers.", [1, 2, 3]);
    private readonly Option<int> seeds = Flag.WithDefault("--seeds", "The runs for each scenario.", 3);
    private readonly Option<double> planningSeconds = Flag.WithDefault("--time-limit", "The seconds to plan.", 10.0);
    private readonly Option<double[]> efforts = Flag.List<double>("--efforts", "More efforts to try.", []);
    private readonly Option<int[]> workers = Flag.List<int>("--workers", "More numbers of workers to try.", []);

    public ReplanBenchmark()
        : base("replan", "What new routes win back beside a BTPG, and what they cost.")
    {
        Add(data);
        Add(map);
        Add(agents);
        Add(scenarios);
        Add(seeds);
        Add(planningSeconds);
        Add(efforts);
        Add(workers);
    }

    protected override void Run()
    {
        var plans = Array.ConvertAll(ValueOf(scenarios), Plan);
        var usual = new ReplanOptions { Seeds = 1, Workers = 1, Delays = FewSlow };
        MarkdownTable.Header(
            "runs", "BTPG wins back", "new routes win back", "worst run", "arrivals sooner", "ms a step", "refused");
        Measure("a few slow robots", plans, usual, ValueOf(seeds));
        Measure("all alike", plans, usual with { Delays = AllAlike }, ValueOf(seeds));
        Measure("no delays", plans, usual with { Delays = NoDelays }, runsEach: 1);
        foreach (var effort in ValueOf(efforts))
            Measure($"effort {effort}", plans, usual with { Effort = effort }, ValueOf(seeds));
        foreach (var count in ValueOf(workers))
            Measure($"{count} workers", plans, usual with { Workers = count }, ValueOf(seeds));
    }

    private static void Measure(string name, (ExecutionGraph, Map)[] plans, ReplanOptions options, int runsEach)
    {
        List<ReplanResult> runs = [];
        foreach (var (graph, floor) in plans)
        {
            for (var run = 0; run < runsEach; run++)
                runs.Add(Replanner.Simulate(graph, floor, options with { Seed = runs.Count }));
        }

        // A run that lost no time has no share of it to win back.
        var losing = runs.FindAll(run => run.FixedRoutes.Tpg > run.FixedRoutes.Ideal);
        double[] shares = [.. losing.Select(run => run.ReplanImprovement)];
        var refused = runs.Sum(run => run.RefusedRepairs);
        MarkdownTable.Row(
            name,
            shares.Length == 0 ? "" : $"{losing.Average(run => run.FixedRoutes.Improvement):0%}",
            shares.Length == 0 ? "" : $"{shares.Average():0.0%} ± {100 * SeedOutcome.Margin(shares):0.0}",
            shares.Length == 0 ? "" : $"{shares.Min():0%}",
            $"{runs.Average(run => 1 - (run.Replan / run.FixedRoutes.Tpg)):0.0%}",
            $"{runs.Sum(run => run.FixedRoutes.Elapsed.TotalMilliseconds) / runs.Sum(run => run.Steps):0.0}",
            $"{refused / Math.Max(1, refused + runs.Sum(run => run.Repairs)):0%}");
    }

    private (ExecutionGraph Graph, Map Map) Plan(int scenario)
    {
        var instance = new Instance(ValueOf(data), ValueOf(map), scenario, ValueOf(agents));
        var read = instance.Read();
        var problem = new Problem(read.Map, read.Agents, new(Rotations: Rotations.Forbid));
        var solved = Planner.Solve(problem, new() { TimeLimit = TimeSpan.FromSeconds(ValueOf(planningSeconds)) });
        var plan = solved.Plan ?? throw new InvalidOperationException($"{instance}: no plan");
        Console.WriteLine($"{instance}: the plan is within {solved.Gap:0.0%} of the lower bound");
        return (GraphBuilder.Build(plan).Graph, problem.Map);
    }
}
