using System.CommandLine;
using System.Diagnostics;
using System.Text.RegularExpressions;
using DistributedMapf.Client;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// Times a fault until the search that it hit merges a reply again. The first silo holds the coordinator and the board,
/// and no client calls the cluster until a silo's log shows that it has dealt with the fault by itself.
/// </summary>
internal sealed class RecoveryBenchmark : ClusterBenchmark
{
    private const string JobKey = "search";
    private const int CoordinatorSilo = 0;
    private const int WorkerSilo = 1;

    private static readonly Regex RecoveryMessage = new("is running here|lost its workers");

    private static readonly Fault[] Faults =
    [
        Signal("kill -9 a worker's silo", WorkerSilo, "KILL"),
        Signal("kill -9 the coordinator's silo", CoordinatorSilo, "KILL"),
        Signal("freeze a worker's silo", WorkerSilo, "STOP"),
        Signal("freeze the coordinator's silo", CoordinatorSilo, "STOP"),
        Signal("SIGTERM the coordinator's silo", CoordinatorSilo, "TERM"),
        new("kill -9 Redis and both silos, and start them again", SiloToAsk: WorkerSilo, RestartAllAsync),
    ];

    private readonly Option<int> repeats = Flag.WithDefault("--repeats", "How often to strike each fault.", 2);

    public RecoveryBenchmark()
        : base("recovery", "How soon work resumes after a fault.") => Add(repeats);

    protected override async Task RunAsync()
    {
        MarkdownTable.Header("fault", "seconds until work resumes");
        foreach (var fault in Faults)
        {
            List<string> times = [];
            for (var repeat = 0; repeat < ValueOf(repeats); repeat++)
            {
                var time = await TimeRecoveryAsync(fault);
                times.Add($"{time.TotalSeconds:0.0}");
            }

            MarkdownTable.Row(fault.Name, string.Join(", ", times));
        }
    }

    private static Fault Signal(string name, int silo, string signal)
    {
        var otherSilo = silo == WorkerSilo ? CoordinatorSilo : WorkerSilo;
        return new(name, otherSilo, (_, redisAndSilos) => redisAndSilos[1 + silo].SignalAsync(signal));
    }

    private static async Task RestartAllAsync(LocalCluster cluster, Child[] redisAndSilos)
    {
        foreach (var process in redisAndSilos)
            process.Kill();
        await StartRedisAndTwoSilosAsync(cluster);
    }

    private static async Task<TimeSpan> TimeRecoveryAsync(Fault fault)
    {
        using var cluster = new LocalCluster { Settings = { ["DMAPF_CHECKPOINT_SECONDS"] = "0.5" } };
        var redisAndSilos = await cluster.StartWithCoordinatorsOnFirstSiloAsync([JobKey]);
        var jobId = await StartSearchAsync(cluster);

        var messagesBefore = RecoveryMessage.Count(cluster.Logs);
        var clock = Stopwatch.StartNew();
        await fault.CauseAsync(cluster, redisAndSilos);
        await Eventually.TrueAsync(
            () => RecoveryMessage.Count(cluster.Logs) > messagesBefore,
            () => $"a silo logs '{RecoveryMessage}'\n{cluster.Logs}");

        await using var client = await MapfClient.ConnectAsync(new() { Gateway = cluster.GatewayOf(fault.SiloToAsk) });
        var job = await client.AttachAsync(jobId);
        var mergedBefore = await MergedLeasesAsync();
        await Eventually.TrueAsync(async () => await MergedLeasesAsync() > mergedBefore, () => "a reply is merged");
        return clock.Elapsed;

        async Task<long> MergedLeasesAsync()
        {
            var status = await job.GetStatusAsync();
            return status.Work?.Leases.Values.Sum() ?? 0;
        }
    }

    /// <summary>
    /// Submits a long search, waits until it has a checkpoint and runs on both silos, and gives its id.
    /// </summary>
    private static async Task<string> StartSearchAsync(LocalCluster cluster)
    {
        await using var client = await cluster.ConnectAsync();
        var job = await client.SubmitSolveAsync(Instances.Corridor(60), Instances.PlainSearch, JobKey);
        await Eventually.TrueAsync(
            async () => (await job.GetStatusAsync()).Work is { Checkpoints: > 0, Leases.Count: 2 },
            () => "both silos work");
        return job.Id;
    }

    /// <param name="Name">Its row in the table.</param>
    /// <param name="SiloToAsk">A silo that is running after the fault.</param>
    /// <param name="CauseAsync">Causes it, given the cluster and its processes: Redis, and then each silo.</param>
    private sealed record Fault(string Name, int SiloToAsk, Func<LocalCluster, Child[], Task> CauseAsync);
}
