using Xunit.Abstractions;

namespace DistributedMapf.Cluster.Tests;

[Trait("Needs", "Processes")]
public sealed class DeliveryFaultTests(ITestOutputHelper output)
{
    private const string Key = "delivery";

    /// <summary>The first silo owns the token, and agents take their turns on both.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public async Task The_schedule_is_that_of_threads_though_a_silo_is_killed(int silo)
    {
        // A real silo cannot be held back, so a machine that finishes before the kill gets more tasks.
        for (var tasks = 1500; tasks <= 100_000; tasks *= 4)
        {
            using var cluster = new LocalCluster { Settings = { ["DMAPF_CHECKPOINT_SECONDS"] = "0.1" } };
            try
            {
                if (await TryKillDuringDeliveryAsync(cluster, silo, tasks))
                    return;
            }
            finally
            {
                output.WriteLine(cluster.Logs);
            }
        }

        Assert.Fail("no delivery had a checkpoint and work on both silos before it ended");
    }

    /// <summary>False if the delivery had already ended when the silo was killed.</summary>
    private static async Task<bool> TryKillDuringDeliveryAsync(LocalCluster cluster, int silo, int tasks)
    {
        var processes = await cluster.StartWithCoordinatorsOnFirstSiloAsync([Key]);
        var problem = DeliveryTests.Yard(tasks);
        var options = new DeliveryOptions { FleetSizes = [10] };
        await using var client = await cluster.ConnectAsync();
        var job = await client.SubmitDeliveryAsync(problem, options, Key);
        await Eventually.ValueAsync(
            () => job.GetStatusAsync(),
            status => status.Work is { Checkpoints: > 1, Leases.Count: 2 } || status.Finished is not null,
            "the token has been stored");

        processes[1 + silo].Kill();
        var killed = DateTimeOffset.UtcNow;

        DeliveryTests.AssertAsOnThreads(problem, options, await job.GetResultAsync());
        var ended = await job.GetStatusAsync();
        if (ended.Finished <= killed)
            return false;
        Assert.Equal(cluster.AddressOf(1 - silo), ended.Work?.Coordinator);

        // One turn is out at a time, so the second silo may die holding none, which is no crash of this job.
        Assert.InRange(ended.Crashes, silo == 0 ? 1 : 0, 1);
        return true;
    }
}
