using System.CommandLine;
using DistributedMapf.Execution;
using static DistributedMapf.Benchmarks.GraphBench;

namespace DistributedMapf.Benchmarks;

/// <summary>The pairs that each method finds and the time that they win back, as in the BTPG-max paper's Table 1.</summary>
internal static class BtpgQuality
{
    private static readonly (string Name, GraphOptions Options)[] Variants =
    [
        ("max", Lockstep),
        ("max, first pass", Lockstep with { FirstPassOnly = true }),
        ("max, no groups", Lockstep with { Groups = false }),
        ("optimized", Lockstep with { Method = GraphMethod.Optimized }),
        ("optimized, no groups", Lockstep with { Method = GraphMethod.Optimized, Groups = false }),
        ("naive", Lockstep with { Method = GraphMethod.Naive }),
    ];

    public static Command Command()
    {
        Option<int> seeds = new("--seeds") { Description = "The runs to simulate for each graph.", DefaultValueFactory = _ => 50 };
        Command command = new("btpg-quality", "The share of lost time that each BTPG method wins back.") { Plans, seeds };
        command.SetAction(parsed => Run(parsed, new() { Seeds = parsed.GetValue(seeds) }));
        return command;
    }

    private static void Run(ParseResult parsed, SimulationOptions simulation)
    {
        Header(["map", .. Variants.Select(variant => variant.Name), "type-2 edges", "paired edges", "groups", "pairs", "undecided", "used pairs"]);
        foreach (var map in ByMap(parsed))
        {
            var plans = map.Select(PlanFile.Read).ToList();
            var results = Variants.Select(variant => plans.Select(plan => GraphBuilder.Build(plan, variant.Options)).Select(built => (Built: built, Run: Simulator.Run(built.Graph, simulation))).ToList()).ToList();
            double[] counts =
            [
                results[0].Average(result => result.Built.Type2Edges),
                results[0].Average(result => result.Built.PairedEdges),
                results[0].Average(result => result.Built.Groups),
                results[0].Average(result => result.Built.Pairs),
                results[0].Average(result => result.Built.Undecided),
                results[0].Average(result => result.Run.UsedPairs),
            ];
            Row([map.Key, .. results.Select(variant => $"{100 * variant.Average(result => result.Run.Improvement):0.0}%"), .. counts.Select(count => $"{count:N0}")]);
        }
    }
}
