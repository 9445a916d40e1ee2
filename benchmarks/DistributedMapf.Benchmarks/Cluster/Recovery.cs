using System.Diagnostics;
using System.Text.RegularExpressions;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// Times a fault until the search that it hit merges a reply again. The first silo holds the coordinator and the board,
/// and no client calls the cluster until a silo's log shows that it has dealt with the fault by itself.
/// </summary>
internal static class Recovery
{
    private const string Key = "search";
    private static readonly Regex Sign = new("is running here|lost its workers");

    public static async Task RunAsync(int repeats)
    {
        (string Name, int Survivor, Func<LocalCluster, Child[], Task> Strike)[] faults =
        [
            ("kill -9 a worker's silo", 0, (_, processes) => processes[2].SignalAsync("KILL")),
            ("kill -9 the coordinator's silo", 1, (_, processes) => processes[1].SignalAsync("KILL")),
            ("freeze a worker's silo", 0, (_, processes) => processes[2].SignalAsync("STOP")),
            ("freeze the coordinator's silo", 1, (_, processes) => processes[1].SignalAsync("STOP")),
            ("SIGTERM the coordinator's silo", 1, (_, processes) => processes[1].SignalAsync("TERM")),
            ("kill -9 Redis and both silos, and start them again", 1, RestartAsync),
        ];
        Console.WriteLine("| fault | seconds until work resumes |\n| --- | --- |");
        foreach (var (name, survivor, strike) in faults)
        {
            List<string> times = [];
            for (var trial = 0; trial < repeats; trial++)
                times.Add($"{(await TimeAsync(survivor, strike)).TotalSeconds:0.0}");
            Console.WriteLine($"| {name} | {string.Join(", ", times)} |");
        }
    }

    private static async Task RestartAsync(LocalCluster cluster, Child[] processes)
    {
        Array.ForEach(processes, process => process.Kill());
        await cluster.StartRedisAsync();
        await Task.WhenAll(cluster.StartSiloAsync(0), cluster.StartSiloAsync(1));
    }

    private static async Task<TimeSpan> TimeAsync(int survivor, Func<LocalCluster, Child[], Task> strike)
    {
        using var cluster = new LocalCluster { Settings = { ["DMAPF_CHECKPOINT_SECONDS"] = "0.5" } };
        var processes = await cluster.StartWithCoordinatorsOnFirstSiloAsync([Key]);
        string id;
        await using (var before = await cluster.ConnectAsync())
        {
            var job = await before.SubmitSolveAsync(Instances.Corridor(60), Instances.PlainSearch, Key);
            await Eventually.TrueAsync(async () => (await job.GetStatusAsync()).Work is { Checkpoints: > 0, Leases.Count: 2 }, () => "both silos work");
            id = job.Id;
        }

        var seen = Sign.Count(cluster.Logs);
        var clock = Stopwatch.StartNew();
        await strike(cluster, processes);
        await Eventually.TrueAsync(() => Sign.Count(cluster.Logs) > seen, () => $"a silo logs '{Sign}'\n{cluster.Logs}");

        await using var after = await Client.MapfClient.ConnectAsync(new() { Gateway = cluster.GatewayOf(survivor) });
        var resumed = await after.AttachAsync(id);
        var merged = await LeasesAsync();
        await Eventually.TrueAsync(async () => await LeasesAsync() > merged, () => "a reply is merged");
        return clock.Elapsed;

        async Task<long> LeasesAsync() => (await resumed.GetStatusAsync()).Work?.Leases.Values.Sum() ?? 0;
    }
}
