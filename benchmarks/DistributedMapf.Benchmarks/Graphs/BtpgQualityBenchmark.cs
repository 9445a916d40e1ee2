using System.CommandLine;
using DistributedMapf.Execution;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// The pairs that each method finds and the time that they win back, as in the BTPG-max paper's Table 1.
/// </summary>
internal sealed class BtpgQualityBenchmark : Benchmark
{
    /// <summary>The table's counts are those of the first.</summary>
    private static readonly (string Name, GraphOptions Options)[] Variants =
    [
        ("max", GraphRun.Lockstep),
        ("max, first pass", GraphRun.Lockstep with { FirstPassOnly = true }),
        ("max, no groups", GraphRun.Lockstep with { Groups = false }),
        ("optimized", GraphRun.Lockstep with { Method = GraphMethod.Optimized }),
        ("optimized, no groups", GraphRun.Lockstep with { Method = GraphMethod.Optimized, Groups = false }),
        ("naive", GraphRun.Lockstep with { Method = GraphMethod.Naive }),
    ];

    private readonly Option<DirectoryInfo> planFolder = PlanFolder.NewFlag();
    private readonly Option<int> seeds = Flag.WithDefault("--seeds", "The runs to simulate for each graph.", 50);

    public BtpgQualityBenchmark()
        : base("btpg-quality", "The share of lost time that each BTPG method wins back.")
    {
        Add(planFolder);
        Add(seeds);
    }

    protected override void Run()
    {
        MarkdownTable.Header(
        [
            "map",
            .. Variants.Select(variant => variant.Name),
            "type-2 edges", "paired edges", "groups", "pairs", "undecided", "used pairs",
        ]);
        foreach (var map in PlanFolder.ByMap(ValueOf(planFolder)))
        {
            var plans = map.Select(PlanFile.Read).ToList();
            var byVariant = Array.ConvertAll(Variants, variant => BuildAndSimulate(plans, variant.Options));
            var improvements = byVariant.Select(outcomes => outcomes.Average(outcome => outcome.Simulated.Improvement));
            var max = byVariant[0];
            MarkdownTable.Row(
            [
                map.Key,
                .. improvements.Select(share => $"{100 * share:0.0}%"),
                $"{max.Average(outcome => outcome.Built.Type2Edges):N0}",
                $"{max.Average(outcome => outcome.Built.PairedEdges):N0}",
                $"{max.Average(outcome => outcome.Built.Groups):N0}",
                $"{max.Average(outcome => outcome.Built.Pairs):N0}",
                $"{max.Average(outcome => outcome.Built.Undecided):N0}",
                $"{max.Average(outcome => outcome.Simulated.UsedPairs):N0}",
            ]);
        }
    }

    private List<Outcome> BuildAndSimulate(List<Plan> plans, GraphOptions options) => plans.ConvertAll(plan =>
    {
        var built = GraphBuilder.Build(plan, options);
        var simulated = Simulator.Run(built.Graph, new() { Seeds = ValueOf(seeds) });
        return new Outcome(built, simulated);
    });

    private sealed record Outcome(GraphResult Built, SimulationResult Simulated);
}
