using System.CommandLine;
using System.Diagnostics;

namespace DistributedMapf.Benchmarks;

/// <summary>Drives a <see cref="LiveFleet"/> at one rate after another, until the cluster cannot keep up.</summary>
internal sealed class LiveBenchmark : ClusterBenchmark
{
    /// <summary>Once the 99th percentile is this slow, no further rate is tried.</summary>
    private const double OverloadedMilliseconds = 1000;

    private readonly Option<int> robots = LiveFleet.RobotsFlag();
    private readonly Option<double> seconds = LiveFleet.SecondsFlag();
    private readonly Option<double[]> rates =
        Flag.List<double>("--rates", "The reports that each robot makes in a second.", [1, 2, 4, 6, 7, 8, 10]);

    public LiveBenchmark()
        : base("live", "How soon a fleet's reports are answered.")
    {
        Add(robots);
        Add(rates);
        Add(seconds);
    }

    protected override async Task RunAsync()
    {
        var graph = LiveFleet.GraphFor(ValueOf(robots), ValueOf(rates).Max(), ValueOf(seconds));
        using var cluster = LiveFleet.NewCluster();
        var (redis, silos) = await StartRedisAndTwoSilosAsync(cluster);
        await using var client = await cluster.ConnectAsync();
        using var fleet = new LiveFleet(cluster, ValueOf(robots));

        Console.WriteLine(
            $"{ValueOf(robots):N0} robots, {graph.Routes.VisitCount:N0} route places, {graph.Pairs.Count:N0} pairs.");
        MarkdownTable.Header(
        [
            "reports a second, each", "in all", "with progress",
            .. ReplyTimes.Columns,
            "cores: silos", "Redis", "robots",
        ]);
        foreach (var rate in ValueOf(rates))
        {
            var execution = await fleet.StartAsync(client, graph);
            var clock = Stopwatch.StartNew();
            var driving = fleet.DriveAsync(execution.Id, rate, ValueOf(seconds));
            await Task.Delay(LiveFleet.WarmUp);
            var before = ProcessorSecondsSoFar();
            var replies = await driving;
            var after = ProcessorSecondsSoFar();
            var measuredSeconds = (clock.Elapsed - LiveFleet.WarmUp).TotalSeconds;
            await execution.CancelAsync();

            var times = new ReplyTimes(replies);
            MarkdownTable.Row(
            [
                $"{rate}",
                $"{replies.Length / ValueOf(seconds):N0}",
                $"{100.0 * replies.Count(reply => reply.Moved) / replies.Length:0}%",
                .. times.Cells(),
                $"{(after.Silos - before.Silos) / measuredSeconds:0.00}",
                $"{(after.Redis - before.Redis) / measuredSeconds:0.00}",
                $"{(after.Robots - before.Robots) / measuredSeconds:0.00}",
            ]);
            if (times.Percentile99 >= OverloadedMilliseconds)
                break;
        }

        (double Silos, double Redis, double Robots) ProcessorSecondsSoFar() =>
            (ProcessorSeconds(silos), ProcessorSeconds(redis.Id), ProcessorSeconds(Environment.ProcessId));
    }
}
