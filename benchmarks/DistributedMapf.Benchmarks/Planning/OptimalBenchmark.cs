using System.CommandLine;

namespace DistributedMapf.Benchmarks;

internal sealed class OptimalBenchmark : PlanningBenchmark
{
    /// <summary>Speed and memory are compared where the peer takes at least this long.</summary>
    private const double SlowSeconds = 0.5;

    private readonly Option<string> dmapf = Flag.Dmapf();
    private readonly Option<string> peer = Flag.Required<string>("--peer", "CBSH2-RTC's cbs.");

    public OptimalBenchmark()
        : base(
            "optimal",
            "The optimal solver with one worker beside CBSH2-RTC, as whole processes.",
            defaultSeconds: 10)
    {
        Add(dmapf);
        Add(peer);
    }

    protected override void Run()
    {
        var comparisons = ReadInstances().ConvertAll(Compare);
        MarkdownTable.Header(
            "map", "instances", "solved: ours", "solved: peer", "compared", "speed-up", "memory ratio",
            "peak MB: ours", "peak MB: peer");
        foreach (var map in comparisons.GroupBy(comparison => comparison.Map))
            PrintRow(map.Key, [.. map]);
        PrintRow("all", comparisons);

        var withMoreMemory = comparisons.Count(comparison => comparison.MemoryRatio > 1);
        var leastMegabytes = comparisons.Min(comparison => comparison.Ours.PeakMegabytes);
        var leastSeconds = comparisons.Min(comparison => comparison.Ours.Seconds);
        Console.WriteLine(
            $"\nOurs takes more memory on {withMoreMemory} of {comparisons.Count} instances, " +
            $"and at least {leastMegabytes:0} MB and {leastSeconds:0.00} s on each.");
    }

    private static void PrintRow(string name, List<Comparison> comparisons)
    {
        var slow = comparisons.FindAll(comparison => comparison.Peer.Seconds >= SlowSeconds);
        var slowAndSolved = slow.FindAll(comparison => comparison.PeerSolved);
        MarkdownTable.Row(
            name,
            $"{comparisons.Count}",
            $"{comparisons.Count(comparison => comparison.OursSolved)}",
            $"{comparisons.Count(comparison => comparison.PeerSolved)}",
            $"{slowAndSolved.Count}",
            $"{Numbers.GeometricMean(slowAndSolved.Select(comparison => comparison.SpeedUp)):0.0}",
            $"{Numbers.GeometricMean(slow.Select(comparison => comparison.MemoryRatio)):0.00}",
            $"{comparisons.Max(comparison => comparison.Ours.PeakMegabytes):0}",
            $"{comparisons.Max(comparison => comparison.Peer.PeakMegabytes):0}");
    }

    private static string Describe(long? cost, TimedProcess process) =>
        $"{cost} in {process.Seconds:0.00} s, {process.PeakMegabytes:0} MB";

    private Comparison Compare(Instance instance)
    {
        var theirs = CbsPeerRun.Optimal(ValueOf(peer), instance, LimitSeconds);
        var withOptimum = instance with { Cost = instance.Cost ?? theirs.Cost };
        var ours = SolveRun.Optimal(ValueOf(dmapf), withOptimum, LimitSeconds, "--workers", "1");
        Console.Error.WriteLine(
            $"{instance}: ours {Describe(ours.Cost, ours.Process)}; peer {Describe(theirs.Cost, theirs.Process)}");
        var solvedInTime = ours.Cost is not null && ours.Process.Seconds <= LimitSeconds;
        return new(instance.Map, ours.Process, solvedInTime, theirs.Process, theirs.IsSolved);
    }

    private sealed record Comparison(string Map, TimedProcess Ours, bool OursSolved, TimedProcess Peer, bool PeerSolved)
    {
        public double SpeedUp => Peer.Seconds / Ours.Seconds;

        public double MemoryRatio => Ours.PeakMegabytes / Peer.PeakMegabytes;
    }
}
