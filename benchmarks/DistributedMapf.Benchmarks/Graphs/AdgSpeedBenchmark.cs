using System.CommandLine;
using System.Diagnostics;
using DistributedMapf.Execution;

namespace DistributedMapf.Benchmarks;

/// <summary>The sparse ADG paper's experiments: how construction scales, and what dropping waits saves.</summary>
internal sealed class AdgSpeedBenchmark : Benchmark
{
    private const int Repeats = 5;

    private static readonly GraphOptions Adg = new() { Kind = GraphKind.Adg, Workers = 1 };
    private static readonly (int Agents, int Steps)[] Sizes = [(1000, 1000), (1000, 10_000), (10_000, 1000)];

    private readonly Option<DirectoryInfo> planFolder = PlanFolder.NewFlag();

    public AdgSpeedBenchmark()
        : base("adg", "The three ADG constructions, and makespans with and without waits.") => Add(planFolder);

    protected override void Run()
    {
        WarmUp();
        CompareSizes();
        CompareMethods(ValueOf(planFolder));
    }

    /// <summary>Otherwise the first row would be timed on unoptimised code, and flatter the ratios.</summary>
    private static void WarmUp()
    {
        var plan = WanderingFleet.MakePlan(agents: 100, steps: 100);
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed.TotalSeconds < 2)
            GraphBuilder.Build(plan, Adg);
    }

    private static void CompareSizes()
    {
        MarkdownTable.Header("agents", "actions", "SCP", "against the first", "with validation", "against the first");
        (double Scp, double WithValidation)? first = null;
        foreach (var (agents, steps) in Sizes)
        {
            var plan = WanderingFleet.MakePlan(agents, steps);
            var scp = Enumerable.Range(0, Repeats).Min(_ => TimeScp(plan));
            var withValidation = FastestBuild(plan, GraphMethod.Scp).Elapsed.TotalSeconds;
            first ??= (scp, withValidation);
            MarkdownTable.Row(
                $"{agents:N0}",
                $"{plan.Cost:N0}",
                $"{scp:0.000} s",
                $"{scp / first.Value.Scp:0.0}",
                $"{withValidation:0.000} s",
                $"{withValidation / first.Value.WithValidation:0.0}");
        }
    }

    private static void CompareMethods(DirectoryInfo folder)
    {
        MarkdownTable.Header(
            "map", "plans with no rotation", "exhaustive", "CP", "SCP", "CP edges", "SCP edges",
            "makespan with waits", "without");
        foreach (var map in PlanFolder.ByMap(folder))
        {
            var plans = map.Select(PlanFile.Read).Where(HasNoRotation).ToList();
            if (plans.Count == 0)
                continue;
            var exhaustive = plans.ConvertAll(plan => FastestBuild(plan, GraphMethod.Exhaustive));
            var cp = plans.ConvertAll(plan => FastestBuild(plan, GraphMethod.Cp));
            var scp = plans.ConvertAll(plan => FastestBuild(plan, GraphMethod.Scp));
            var runs = scp.ConvertAll(result => Simulator.Run(result.Graph, new() { Seeds = 1 }));
            MarkdownTable.Row(
                map.Key,
                $"{plans.Count} of {map.Count()}",
                TimeCell(exhaustive),
                TimeCell(cp),
                TimeCell(scp),
                $"{cp.Average(result => result.Type2Edges):N0}",
                $"{scp.Average(result => result.Type2Edges):N0}",
                $"{runs.Average(run => run.MakespanWithWaits):0.0} s",
                $"{runs.Average(run => run.MakespanWithoutWaits):0.0} s");
        }
    }

    private static bool HasNoRotation(Plan plan) => PlanAdmission.ModelFor(plan, new()) == ExecutionModel.Strict;

    private static string TimeCell(List<GraphResult> results) =>
        $"{results.Average(result => result.Elapsed.TotalMilliseconds):0.0} ms";

    /// <summary>The seconds to find the actions and their dependencies, in a plan known to be valid.</summary>
    private static double TimeScp(Plan plan)
    {
        GC.Collect();
        var clock = Stopwatch.StartNew();
        var routes = RouteSet.Of(plan);
        var edges = SparseEdges.Of(plan, keepWaits: false);
        _ = new ExecutionGraph(GraphKind.Adg, ExecutionModel.Strict, routes, edges, []);
        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>Each build includes validating the plan. The exhaustive method is slow, so it is built once.</summary>
    private static GraphResult FastestBuild(Plan plan, GraphMethod method)
    {
        var builds = method == GraphMethod.Exhaustive ? 1 : Repeats;
        var fastest = Build();
        for (var built = 1; built < builds; built++)
        {
            var result = Build();
            if (result.Elapsed < fastest.Elapsed)
                fastest = result;
        }

        return fastest;

        GraphResult Build()
        {
            GC.Collect();
            return GraphBuilder.Build(plan, Adg with { Method = method });
        }
    }
}
