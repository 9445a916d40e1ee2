using DistributedMapf.Execution;
using Xunit.Abstractions;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// Each fault strikes while robots drive. The first silo leads the execution, and the agent grains are on both.
/// </summary>
[Trait("Needs", "Processes")]
public sealed class LiveFaultTests(ITestOutputHelper output) : IAsyncLifetime, IDisposable
{
    private const string Key = "fleet";

    private readonly LocalCluster cluster = new();
    private Child[] processes = [];

    public async Task InitializeAsync() => processes = await cluster.StartWithCoordinatorsOnFirstSiloAsync([Key]);

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        output.WriteLine(cluster.Logs);
        cluster.Dispose();
    }

    [Fact]
    public Task Robots_stay_apart_and_arrive_though_the_silo_that_leads_them_is_killed() =>
        StrikeAsync(seed: 1, async () =>
        {
            await processes[1].SignalAsync("KILL");
            await processes[2].PrintsAsync("is led from here");
        });

    [Fact]
    public Task Robots_stay_apart_and_arrive_though_that_silo_freezes_and_thaws_with_their_old_reports() =>
        StrikeAsync(seed: 3, async () =>
        {
            await processes[1].SignalAsync("STOP");
            await processes[2].PrintsAsync("is led from here");
            await processes[1].SignalAsync("CONT");
        });

    [Fact]
    public Task Robots_stay_apart_and_arrive_though_redis_is_killed_and_restarted() => StrikeAsync(seed: 2, async () =>
    {
        await processes[0].SignalAsync("KILL");
        await processes[0].ExitAsync();
        await cluster.StartRedisAsync();
    });

    private async Task StrikeAsync(int seed, Func<Task> fault)
    {
        var graph = GraphBuilder.Build(
            Instances.Roaming(agents: 30, steps: 120, side: 16, seed),
            new() { KeepHarmfulPairs = true, FirstPassOnly = true }).Graph;
        await using var client = await cluster.ConnectAsync();
        var fleet = new ObservedFleet(graph, await client.StartExecutionAsync(graph, key: Key), seed)
        {
            StopsHalfway = true,
        };
        var driving = fleet.DriveAsync();
        await Eventually.TrueAsync(() => fleet.Progress > 0.1 || driving.IsCompleted, () => "the robots are under way");

        await fault();

        Assert.InRange(fleet.Progress, 0.1, 0.99);
        fleet.StopsHalfway = false;
        await driving;
        Assert.NotEqual(0, fleet.Switched);
    }
}
