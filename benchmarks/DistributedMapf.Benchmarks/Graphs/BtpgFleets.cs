using System.CommandLine;
using DistributedMapf.Execution;
using static DistributedMapf.Benchmarks.GraphBench;

namespace DistributedMapf.Benchmarks;

/// <summary>Large and crowded plans under a time limit.</summary>
internal static class BtpgFleets
{
    public static Command Command()
    {
        Argument<string[]> plans = new("PLAN") { Description = "Plan files.", Arity = ArgumentArity.OneOrMore };
        Option<string> limit = new("--time-limit") { Description = "The seconds for each graph.", DefaultValueFactory = _ => "30" };
        Option<int> seeds = new("--seeds") { Description = "The runs to simulate for each graph.", DefaultValueFactory = _ => 30 };
        Option<string> flags = new("--flags") { Description = "More flags for dmapf graph, with spaces between them.", DefaultValueFactory = _ => "" };
        Command command = new("btpg-fleets", "What a BTPG of a large or crowded plan takes and wins back.") { plans, Dmapf, limit, seeds, flags };
        command.SetAction(parsed =>
        {
            Header("plan", "status", "time", "memory", "groups", "pairs", "undecided", "harmful", "improvement");
            foreach (var plan in parsed.GetRequiredValue(plans))
                Measure(parsed, plan, ["--time-limit", parsed.GetRequiredValue(limit), .. parsed.GetRequiredValue(flags).Split(' ', StringSplitOptions.RemoveEmptyEntries)], parsed.GetValue(seeds));
        });
        return command;
    }

    private static void Measure(ParseResult parsed, string plan, string[] flags, int seeds)
    {
        var (run, answer, graph) = RunGraph(parsed, plan, flags);
        var simulated = Simulator.Run(graph, new() { Seeds = seeds });
        string[] counts = ["groups", "pairs", "undecided", "harmful"];
        Row(
        [
            Path.GetFileNameWithoutExtension(plan),
            $"{answer.GetProperty("status")}",
            $"{run.Seconds:0.0} s",
            $"{run.PeakMegabytes:0} MB",
            .. counts.Select(name => $"{answer.GetProperty(name).GetInt32():N0}"),
            $"{100 * simulated.Improvement:0.0}% ± {100 * simulated.ImprovementMargin:0.0}",
        ]);
    }
}
