using System.CommandLine;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// The size of a tree varies severalfold with the seed, and a list of solved instances favours the seed that solved
/// them. So each time is a geometric mean over other seeds, and the nodes expanded in a second are given beside it.
/// </summary>
internal sealed class WorkersBenchmark : PlanningBenchmark
{
    private readonly Option<int> seeds = Flag.WithDefault("--seeds", "How many seeds, from 1.", 3);
    private readonly Option<string> dmapf = Flag.Dmapf();

    public WorkersBenchmark()
        : base(
            "optimal-workers",
            "The optimal solver on one thread, two threads and two silos. A run that is stopped counts with its limit.",
            defaultSeconds: 15)
    {
        Add(seeds);
        Add(dmapf);
    }

    protected override void Run()
    {
        var instances = ReadInstances();
        List<SeedRuns> all = [];
        MarkdownTable.Header(
            "instance", "one thread, s", "two threads, s", "two silos, s", "speed-up", "in nodes a second",
            "silos / threads", "stopped");
        foreach (var instance in instances)
        {
            var runs = Enumerable.Range(1, ValueOf(seeds)).Select(seed => RunSeed(instance, seed)).ToList();
            all.AddRange(runs);
            PrintRow($"{instance}", runs);
        }

        PrintRow("all", all);
    }

    private static void PrintRow(string name, List<SeedRuns> runs)
    {
        var oneThread = Summarise(runs.ConvertAll(run => run.OneThread));
        var twoThreads = Summarise(runs.ConvertAll(run => run.TwoThreads));
        var twoSilos = Summarise(runs.ConvertAll(run => run.TwoSilos));
        var nodeRateRatios = runs.Select(run => run.TwoThreads.NodesPerSecond / run.OneThread.NodesPerSecond);
        MarkdownTable.Row(
            name,
            $"{oneThread.Seconds:0.0}",
            $"{twoThreads.Seconds:0.0}",
            $"{twoSilos.Seconds:0.0}",
            $"{oneThread.Seconds / twoThreads.Seconds:0.00}",
            $"{Numbers.GeometricMean(nodeRateRatios):0.00}",
            $"{twoSilos.Seconds / twoThreads.Seconds:0.00}",
            $"{oneThread.Stopped}, {twoThreads.Stopped}, {twoSilos.Stopped}");
    }

    private static (double Seconds, int Stopped) Summarise(List<SolveRun> runs) =>
        (Numbers.GeometricMean(runs.Select(run => run.Seconds)), runs.Count(run => run.Cost is null));

    private SeedRuns RunSeed(Instance instance, int seed)
    {
        return new(
            OneThread: Solve("--workers", "1"),
            TwoThreads: Solve("--workers", "2"),
            TwoSilos: Solve("--workers", "2", "--silos", "2"));

        SolveRun Solve(params string[] flags) =>
            SolveRun.Optimal(ValueOf(dmapf), instance, LimitSeconds, [.. flags, "--seed", $"{seed}"]);
    }

    private sealed record SeedRuns(SolveRun OneThread, SolveRun TwoThreads, SolveRun TwoSilos);
}
