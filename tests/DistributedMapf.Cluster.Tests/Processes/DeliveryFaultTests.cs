using Xunit.Abstractions;

namespace DistributedMapf.Cluster.Tests;

public sealed class DeliveryFaultTests(ITestOutputHelper output) : IDisposable
{
    private const string Key = "delivery";

    private readonly LocalCluster cluster = new() { Settings = { ["DMAPF_CHECKPOINT_SECONDS"] = "0.1" } };

    public void Dispose()
    {
        output.WriteLine(cluster.Logs);
        cluster.Dispose();
    }

    /// <summary>The first silo owns the token, and agents take their turns on both.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public async Task The_schedule_is_that_of_threads_though_a_silo_is_killed(int silo)
    {
        var processes = await cluster.StartWithCoordinatorsOnFirstSiloAsync([Key]);
        var (problem, options) = (DeliveryTests.Yard(1500), new DeliveryOptions { FleetSizes = [10] });
        await using var client = await cluster.ConnectAsync();
        var job = await client.SubmitDeliveryAsync(problem, options, Key);
        await Eventually.TrueAsync(async () => (await job.GetStatusAsync()).Work is { Checkpoints: > 1, Leases.Count: 2 }, () => "the token has been stored");

        await processes[1 + silo].SignalAsync("KILL");
        var killed = DateTimeOffset.UtcNow;

        DeliveryTests.AssertAsOnThreads(problem, options, await job.GetResultAsync());
        var ended = await job.GetStatusAsync();
        Assert.True(ended.Finished > killed);
        Assert.Equal(cluster.AddressOf(1 - silo), ended.Work?.Coordinator);

        // One turn is out at a time, so the second silo may die holding none, which is no crash of this job.
        Assert.InRange(ended.Crashes, silo == 0 ? 1 : 0, 1);
    }
}
