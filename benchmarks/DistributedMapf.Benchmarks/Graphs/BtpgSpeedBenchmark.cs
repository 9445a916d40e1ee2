using System.CommandLine;
using DistributedMapf.Execution;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// How long a BTPG takes: as a whole process, beside the authors' program, and on one worker against two.
/// </summary>
internal sealed class BtpgSpeedBenchmark : Benchmark
{
    private const int Repeats = 5;

    private readonly Option<DirectoryInfo> planFolder = PlanFolder.NewFlag();
    private readonly Option<string> dmapf = Flag.Dmapf();
    private readonly Option<FileInfo?> peer =
        Flag.Optional<FileInfo?>("--peer", "The executable of YifanSu1301/BTPG; it is run on each map's first plan.");

    private readonly Option<int> peerSeconds = Flag.WithDefault("--peer-seconds", "When to stop the peer.", 60);

    public BtpgSpeedBenchmark()
        : base("btpg-speed", "The time and memory that a BTPG takes with default settings.")
    {
        Add(planFolder);
        Add(dmapf);
        Add(peer);
        Add(peerSeconds);
    }

    private IEnumerable<IGrouping<string, string>> PlansByMap => PlanFolder.ByMap(ValueOf(planFolder));

    protected override void Run()
    {
        TimeWholeProcesses();
        TimeWarmBuilds();
        if (OptionalValueOf(peer) is { } program)
            TimeBesidePeer(program.FullName);
    }

    /// <summary>The best of several builds with each number of workers, which take turns.</summary>
    private static (double OneWorker, double TwoWorkers) BestMilliseconds(Plan plan)
    {
        var oneWorker = double.PositiveInfinity;
        var twoWorkers = double.PositiveInfinity;
        for (var repeat = 0; repeat < Repeats; repeat++)
        {
            oneWorker = Math.Min(oneWorker, Milliseconds(workers: 1));
            twoWorkers = Math.Min(twoWorkers, Milliseconds(workers: 2));
        }

        return (oneWorker, twoWorkers);

        double Milliseconds(int workers) =>
            GraphBuilder.Build(plan, GraphRun.Lockstep with { Workers = workers }).Elapsed.TotalMilliseconds;
    }

    private void TimeWholeProcesses()
    {
        MarkdownTable.Header("map", "slowest", "most memory", "mean, 1 worker", "mean, 2 workers", "ratio");
        foreach (var map in PlansByMap)
        {
            List<TimedProcess> oneWorker = [];
            List<TimedProcess> twoWorkers = [];
            foreach (var plan in map)
            {
                oneWorker.Add(RunDmapf(plan, workers: 1));
                twoWorkers.Add(RunDmapf(plan, workers: 2));
            }

            var meanWithOne = oneWorker.Average(run => run.Seconds);
            var meanWithTwo = twoWorkers.Average(run => run.Seconds);
            MarkdownTable.Row(
                map.Key,
                $"{twoWorkers.Max(run => run.Seconds):0.00} s",
                $"{twoWorkers.Max(run => run.PeakMegabytes):0} MB",
                $"{meanWithOne:0.00} s",
                $"{meanWithTwo:0.00} s",
                $"{meanWithOne / meanWithTwo:0.00}");
        }
    }

    /// <summary>In this process, so without start-up and compilation, as on a running silo.</summary>
    private void TimeWarmBuilds()
    {
        MarkdownTable.Header("map", "warm, 1 worker", "warm, 2 workers", "ratio");
        foreach (var map in PlansByMap)
        {
            var times = map.Select(PlanFile.Read).Select(BestMilliseconds).ToList();
            var meanWithOne = times.Average(time => time.OneWorker);
            var meanWithTwo = times.Average(time => time.TwoWorkers);
            var ratio = meanWithOne / meanWithTwo;
            MarkdownTable.Row(map.Key, $"{meanWithOne:0} ms", $"{meanWithTwo:0} ms", $"{ratio:0.00}");
        }
    }

    private void TimeBesidePeer(string program)
    {
        var deadline = TimeSpan.FromSeconds(ValueOf(peerSeconds));
        MarkdownTable.Header("plan", "peer", "ours, 1 worker", "ratio");
        foreach (var map in PlansByMap)
        {
            var plan = map.First();
            var theirs = TimedProcess.Run(program, ["-f", plan, "-s", "1", "-a", "1", "-t", "0"], deadline);
            var ours = RunDmapf(plan, workers: 1);
            var endedByItself = theirs.Seconds < deadline.TotalSeconds;
            if (endedByItself)
                theirs.RequireSuccess("the peer", plan);
            var over = theirs.ExitCode == 0 ? "" : "over ";
            MarkdownTable.Row(
                Path.GetFileNameWithoutExtension(plan),
                $"{over}{theirs.Seconds:0.00} s",
                $"{ours.Seconds:0.00} s",
                $"{over}{theirs.Seconds / ours.Seconds:0.0}");
        }
    }

    private TimedProcess RunDmapf(string plan, int workers) =>
        GraphRun.Of(ValueOf(dmapf), plan, "--workers", $"{workers}").Process;
}
