using System.CommandLine;
using DistributedMapf.Execution;
using static DistributedMapf.Benchmarks.GraphBench;

namespace DistributedMapf.Benchmarks;

/// <summary>How long a BTPG takes: as a whole process, beside the authors' program, and on one worker against two.</summary>
internal static class BtpgSpeed
{
    private const int Repeats = 5;

    private static readonly Option<FileInfo?> Peer = new("--peer") { Description = "The executable of YifanSu1301/BTPG; it is run on each map's first plan." };
    private static readonly Option<int> PeerSeconds = new("--peer-seconds") { Description = "When to stop the peer.", DefaultValueFactory = _ => 60 };

    public static Command Command()
    {
        Command command = new("btpg-speed", "The time and memory that a BTPG takes with default settings.") { Plans, Dmapf, Peer, PeerSeconds };
        command.SetAction(parsed =>
        {
            WholeProcesses(parsed);
            Scaling(parsed);
            if (parsed.GetValue(Peer) is { } peer)
                BesidePeer(parsed, peer.FullName, TimeSpan.FromSeconds(parsed.GetValue(PeerSeconds)));
        });
        return command;
    }

    private static void WholeProcesses(ParseResult parsed)
    {
        Header("map", "slowest", "most memory", "mean, 1 worker", "mean, 2 workers", "ratio");
        foreach (var map in ByMap(parsed))
        {
            var runs = map.Select(plan => (One: RunGraph(parsed, plan, "--workers", "1").Run, Two: RunGraph(parsed, plan, "--workers", "2").Run)).ToList();
            var (one, two) = (runs.Average(run => run.One.Seconds), runs.Average(run => run.Two.Seconds));
            Row(map.Key, $"{runs.Max(run => run.Two.Seconds):0.00} s", $"{runs.Max(run => run.Two.PeakMegabytes):0} MB", $"{one:0.00} s", $"{two:0.00} s", $"{one / two:0.00}");
        }
    }

    /// <summary>In this process, so without start-up and compilation, as on a running silo. Each time is the best of several.</summary>
    private static void Scaling(ParseResult parsed)
    {
        Header("map", "warm, 1 worker", "warm, 2 workers", "ratio");
        foreach (var map in ByMap(parsed))
        {
            var times = map.Select(PlanFile.Read).Select(plan => Enumerable.Range(0, Repeats).Select(_ => (One: Time(plan, 1), Two: Time(plan, 2))).ToList()).ToList();
            var (one, two) = (times.Average(plan => plan.Min(time => time.One)), times.Average(plan => plan.Min(time => time.Two)));
            Row(map.Key, $"{one:0} ms", $"{two:0} ms", $"{one / two:0.00}");
        }

        static double Time(Plan plan, int workers) => GraphBuilder.Build(plan, Lockstep with { Workers = workers }).Elapsed.TotalMilliseconds;
    }

    private static void BesidePeer(ParseResult parsed, string peer, TimeSpan deadline)
    {
        Header("plan", "peer", "ours, 1 worker", "ratio");
        foreach (var plan in ByMap(parsed).Select(map => map.First()))
        {
            var theirs = TimedProcess.Run(peer, ["-f", plan, "-s", "1", "-a", "1", "-t", "0"], deadline);
            var ours = RunGraph(parsed, plan, "--workers", "1").Run;
            if (theirs.ExitCode != 0 && theirs.Seconds < deadline.TotalSeconds)
                throw new IOException($"the peer exited with {theirs.ExitCode} on {plan}");
            var over = theirs.ExitCode == 0 ? "" : "over ";
            Row(Path.GetFileNameWithoutExtension(plan), $"{over}{theirs.Seconds:0.00} s", $"{ours.Seconds:0.00} s", $"{over}{theirs.Seconds / ours.Seconds:0.0}");
        }
    }
}
