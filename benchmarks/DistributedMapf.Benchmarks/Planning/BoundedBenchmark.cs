using System.CommandLine;

namespace DistributedMapf.Benchmarks;

internal sealed class BoundedBenchmark : PlanningBenchmark
{
    private readonly Option<double> bound = Flag.WithDefault("--bound", "The factor.", 1.2);
    private readonly Option<string> dmapf = Flag.Dmapf();
    private readonly Option<string> peer = Flag.Required<string>("--peer", "EECBS's eecbs.");

    public BoundedBenchmark()
        : base("bounded", "The bounded solver beside EECBS, as whole processes.", defaultSeconds: 20)
    {
        Add(bound);
        Add(dmapf);
        Add(peer);
    }

    protected override void Run()
    {
        var instances = ReadInstances();
        string[] flags = ["--solver", "bounded", "--bound", $"{ValueOf(bound)}"];
        List<double> speedUps = [];
        MarkdownTable.Header(
            "instance", "peer, s", "ours with 1 worker, s", "with all cores, s", "speed-up with 1 worker",
            "cost: peer", "cost: ours");
        foreach (var instance in instances)
        {
            var theirs = CbsPeerRun.Bounded(ValueOf(peer), instance, LimitSeconds, ValueOf(bound));
            var oneWorker = SolveRun.Of(ValueOf(dmapf), instance, LimitSeconds, [.. flags, "--workers", "1"]);
            var allCores = SolveRun.Of(ValueOf(dmapf), instance, LimitSeconds, flags);
            var speedUp = theirs.Process.Seconds / oneWorker.Process.Seconds;
            speedUps.Add(speedUp);
            MarkdownTable.Row(
                $"{instance}",
                TimeCell(theirs.Process, theirs.IsSolved),
                TimeCell(oneWorker.Process, oneWorker.IsProved),
                TimeCell(allCores.Process, allCores.IsProved),
                $"{speedUp:0.0}",
                $"{theirs.Cost:N0}",
                $"{oneWorker.Cost:N0}");
        }

        MarkdownTable.Row("geometric mean", "", "", "", $"{Numbers.GeometricMean(speedUps):0.0}", "", "");
    }

    private static string TimeCell(TimedProcess process, bool isSolved) =>
        isSolved ? $"{process.Seconds:0.00}" : $"over {process.Seconds:0}";
}
