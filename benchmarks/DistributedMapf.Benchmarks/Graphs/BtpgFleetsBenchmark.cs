using System.CommandLine;
using DistributedMapf.Execution;

namespace DistributedMapf.Benchmarks;

/// <summary>Large and crowded plans under a time limit.</summary>
internal sealed class BtpgFleetsBenchmark : Benchmark
{
    private readonly Argument<string[]> plans = Flag.Files("PLAN", "Plan files.");
    private readonly Option<string> dmapf = Flag.Dmapf();
    private readonly Option<string> timeLimit = Flag.WithDefault("--time-limit", "The seconds for each graph.", "30");
    private readonly Option<int> seeds = Flag.WithDefault("--seeds", "The runs to simulate for each graph.", 30);
    private readonly Option<string> moreFlags =
        Flag.WithDefault("--flags", "More flags for dmapf graph, with spaces between them.", "");

    public BtpgFleetsBenchmark()
        : base("btpg-fleets", "What a BTPG of a large or crowded plan takes and wins back.")
    {
        Add(plans);
        Add(dmapf);
        Add(timeLimit);
        Add(seeds);
        Add(moreFlags);
    }

    protected override void Run()
    {
        var flags = ValueOf(moreFlags).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        MarkdownTable.Header(
            "plan", "status", "time", "memory", "groups", "pairs", "undecided", "harmful", "improvement");
        foreach (var plan in ValueOf(plans))
        {
            var run = GraphRun.Of(ValueOf(dmapf), plan, ["--time-limit", ValueOf(timeLimit), .. flags]);
            var simulated = Simulator.Run(run.Graph, new() { Seeds = ValueOf(seeds) });
            MarkdownTable.Row(
                Path.GetFileNameWithoutExtension(plan),
                $"{run.Answer.GetProperty("status")}",
                $"{run.Process.Seconds:0.0} s",
                $"{run.Process.PeakMegabytes:0} MB",
                $"{run.Count("groups"):N0}",
                $"{run.Count("pairs"):N0}",
                $"{run.Count("undecided"):N0}",
                $"{run.Count("harmful"):N0}",
                $"{100 * simulated.Improvement:0.0}% ± {100 * simulated.ImprovementMargin:0.0}");
        }
    }
}
