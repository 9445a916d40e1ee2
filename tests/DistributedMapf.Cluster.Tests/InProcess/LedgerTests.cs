using DistributedMapf.Execution;
using DistributedMapf.Grains;

namespace DistributedMapf.Cluster.Tests;

/// <summary>A clearance is stored before it is given, however the store behaves.</summary>
public sealed class LedgerTests(TwoSilos silos) : IClassFixture<TwoSilos>, IDisposable
{
    public void Dispose() => silos.AroundWrites = null;

    [Fact]
    public async Task No_answer_shows_a_clearance_while_its_write_is_held_back()
    {
        var execution = await silos.Client.StartExecutionAsync(LiveExecutionTests.Crossing);
        var (held, release) = silos.HoldWrites(execution);

        var first = execution.ReportAsync(0, 0);
        await held;
        Task[] showing = [first, execution.ReportAsync(0, 0), execution.GetStatusAsync()];

        // A robot that gains nothing needs no write, and its answers show that the grain has been free to give the
        // others.
        for (var call = 0; call < 20; call++)
            Assert.Equal(0, (await execution.ReportAsync(1, 0)).WaitsFor);
        Assert.DoesNotContain(showing, answer => answer.IsCompleted);
        release();
        Assert.Equal(2, (await first).Cleared);
    }

    [Fact]
    public async Task Robots_stay_apart_while_writes_fail_before_or_after_they_land()
    {
        var graph = GraphBuilder.Build(
            Instances.Roaming(agents: 20, steps: 25, side: 10),
            new() { KeepHarmfulPairs = true, FirstPassOnly = true }).Graph;
        var fleet = new ObservedFleet(graph, await silos.Client.StartExecutionAsync(graph), seed: 1);
        var writes = 0;
        silos.AroundWrites = async write =>
        {
            var number = Interlocked.Increment(ref writes);
            var fails = number % 6 == 0;
            var lands = number % 12 != 0;
            if (lands)
                await write();
            if (fails)
                throw new TimeoutException("rigged to fail");
        };

        await fleet.DriveAsync();

        Assert.InRange(writes, 24, int.MaxValue);
    }

    [Fact]
    public async Task An_activation_that_another_has_overtaken_cannot_give_away_the_same_place()
    {
        var execution = await silos.Client.StartExecutionAsync(LiveExecutionTests.Crossing);
        var twin = new Stored<ExecutionRecord>(
            silos.Storage, silos.Grains.GetGrain<IExecutionGrain>(execution.Id).GetGrainId(), "ledger");

        await twin.UpdateAsync(record => record! with { Cleared = [0, 2, 0, 0] });

        Assert.Equal(
            new() { Cleared = 0, Reached = 0, Goal = 2, Hold = Hold.Agent, WaitsFor = 1 },
            await execution.ReportAsync(0, 0));
    }
}
