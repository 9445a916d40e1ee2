using System.CommandLine;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

internal sealed class FleetsBenchmark : PlanningBenchmark
{
    private readonly Option<string> dmapf = Flag.Dmapf();
    private readonly Option<string> peer = Flag.Required<string>("--peer", "lacam3's main.");

    public FleetsBenchmark()
        : base(
            "fleets",
            "The anytime solver beside lacam3, each with all cores: " +
            "the cost at the limit, and the time to a first plan.",
            defaultSeconds: 10)
    {
        Add(dmapf);
        Add(peer);
    }

    protected override void Run()
    {
        var instances = ReadInstances();
        MarkdownTable.Header(
            "instance", "lower bound", "cost: ours", "cost: peer", "delay ratio",
            "first plan, s: ours", "first plan, s: peer");
        foreach (var instance in instances)
        {
            var theirs = RunPeer(instance);
            var ours = SolveRun.Of(ValueOf(dmapf), instance, LimitSeconds, "--solver", "anytime");
            var ourDelay = ours.Cost - ours.LowerBound;
            var theirDelay = theirs.Cost - ours.LowerBound;
            MarkdownTable.Row(
                $"{instance}",
                $"{ours.LowerBound:N0}",
                $"{ours.Cost:N0}",
                $"{theirs.Cost:N0}",
                $"{ourDelay / theirDelay:0.00}",
                $"{ours.FirstPlanSeconds:0.00}",
                $"{theirs.FirstPlanSeconds:0.0}");
        }
    }

    /// <summary>Both figures are null if the peer found no plan.</summary>
    private (double? Cost, double? FirstPlanSeconds) RunPeer(Instance instance)
    {
        using var files = new Scratch();
        var resultFile = files.Write("result.txt", "");
        string[] arguments =
        [
            "-m", instance.MapFile,
            "-i", instance.ScenarioFile,
            "-N", $"{instance.Agents}",
            "-t", $"{LimitSeconds}",
            "-o", resultFile,
            "-l",
        ];
        TimedProcess.Run(ValueOf(peer), arguments, TimeSpan.FromSeconds(LimitSeconds + 60));

        var result = new PeerOutput(File.ReadAllText(resultFile));
        if (result.NumberLabelled("solved=") != 1)
            return (null, null);
        return (result.NumberLabelled("soc="), result.NumberLabelled("comp_time_initial_solution=") / 1000);
    }
}
