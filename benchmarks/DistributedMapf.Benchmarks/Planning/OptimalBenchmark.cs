using System.CommandLine;
using System.Globalization;

namespace DistributedMapf.Benchmarks.Planning;

internal sealed class OptimalBenchmark : PlanningCommand
{
    /// <summary>Speed is compared where the peer takes at least this long.</summary>
    private const double SlowSeconds = 0.5;

    private readonly Option<string> dmapf;
    private readonly Option<string> peer;

    public OptimalBenchmark()
        : base("optimal", "The optimal solver with one worker beside CBSH2-RTC, as whole processes.", seconds: 10)
    {
        dmapf = Executable("--dmapf", "The published dmapf.");
        peer = Executable("--peer", "CBSH2-RTC's cbs.");
    }

    protected override void Run(ParseResult parsed, Instance[] instances, double limit)
    {
        var pairs = Array.ConvertAll(instances, instance => Race(instance, parsed.GetRequiredValue(dmapf), parsed.GetRequiredValue(peer), limit));
        Header("map", "instances", "solved: ours", "solved: peer", "compared", "speed-up", "memory ratio", "peak MB: ours", "peak MB: peer");
        foreach (var map in pairs.GroupBy(pair => pair.Map))
            Row(map.Key, [.. map]);
        Row("all", pairs);
        Console.WriteLine($"\nOurs takes more memory on {pairs.Count(pair => pair.Ours.PeakMegabytes > pair.Peer.PeakMegabytes)} of {pairs.Length} instances, and at least {pairs.Min(pair => pair.Ours.PeakMegabytes):0} MB and {pairs.Min(pair => pair.Ours.Seconds):0.00} s on each.");
    }

    private static Pair Race(Instance instance, string dmapf, string peer, double limit)
    {
        // The peer does not always keep its limit, so it is ended just after.
        var theirs = TimedProcess.Run(peer, ["-m", instance.MapFile, "-a", instance.ScenarioFile, "-k", instance.AgentsText, "-t", limit.ToString(CultureInfo.InvariantCulture)], TimeSpan.FromSeconds(limit + 0.1));
        var theirCost = theirs.Output.Split("Optimal,") is [_, var rest] ? long.Parse(rest.Split(',')[0], CultureInfo.InvariantCulture) : (long?)null;
        var ours = SolveRun.Optimal(dmapf, instance with { Cost = instance.Cost ?? theirCost }, limit, "--workers", "1");
        Console.Error.WriteLine($"{instance}: ours {ours.Cost} in {ours.Process.Seconds:0.00} s, {ours.Process.PeakMegabytes:0} MB; peer {theirCost} in {theirs.Seconds:0.00} s, {theirs.PeakMegabytes:0} MB");
        return new(instance.Map, ours.Process, ours.Cost is not null && ours.Process.Seconds <= limit, theirs, theirCost is not null);
    }

    private static void Row(string name, Pair[] pairs)
    {
        var compared = Array.FindAll(pairs, pair => pair.PeerSolved && pair.Peer.Seconds >= SlowSeconds);
        Console.WriteLine(
            $"| {name} | {pairs.Length} | {pairs.Count(pair => pair.OursSolved)} | {pairs.Count(pair => pair.PeerSolved)} | {compared.Length} " +
            $"| {GeometricMean(compared.Select(pair => pair.Peer.Seconds / pair.Ours.Seconds)):0.0} " +
            $"| {GeometricMean(pairs.Where(pair => pair.Peer.Seconds >= SlowSeconds).Select(pair => pair.Ours.PeakMegabytes / pair.Peer.PeakMegabytes)):0.00} " +
            $"| {pairs.Max(pair => pair.Ours.PeakMegabytes):0} | {pairs.Max(pair => pair.Peer.PeakMegabytes):0} |");
    }

    private sealed record Pair(string Map, TimedProcess Ours, bool OursSolved, TimedProcess Peer, bool PeerSolved);
}
