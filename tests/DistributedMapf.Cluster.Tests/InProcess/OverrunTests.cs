using DistributedMapf.Grains;

namespace DistributedMapf.Cluster.Tests;

/// <summary>On the <see cref="SmallGraph"/>, with robot 0 as the one that overruns.</summary>
public sealed class OverrunTests(TwoSilos silos) : IClassFixture<TwoSilos>, IDisposable
{
    private const int Crossing = 3;

    public void Dispose()
    {
        silos.AroundWrites = null;
        silos.FailsReads = false;
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0)]
    public async Task A_late_copy_of_a_cleared_overrun_frees_no_place(int? epochOfCopy)
    {
        var execution = await PutBackOnTheCrossingAsync(overrun: 4);
        Assert.Equal(6, (await execution.ReportAsync(0, Crossing)).Cleared);
        await silos.DeactivateAsync(execution);

        var answer = await (epochOfCopy is { } epoch ? execution.WithEpoch(epoch) : execution).ReportAsync(0, 4);

        Assert.Equal((Crossing, 1), (answer.Reached, answer.Epoch));
        Assert.Equal(
            new() { Cleared = 2, Reached = 0, Goal = 6, Hold = Hold.Agent, WaitsFor = 0 },
            await execution.ReportAsync(1, 0));
    }

    [Fact]
    public async Task A_report_in_the_new_epoch_frees_the_place_at_once()
    {
        var execution = await PutBackOnTheCrossingAsync(overrun: 6);
        var stale = await execution.WithEpoch(0).WaitForClearanceAsync(0, Crossing, beyond: 5);

        await execution.WithEpoch(stale.Epoch).ReportAsync(0, Crossing);
        await execution.WithEpoch(stale.Epoch).ReportAsync(0, 4);

        Assert.Equal(Crossing, (await execution.ReportAsync(1, 0)).Cleared);
    }

    [Fact]
    public async Task A_robot_with_no_epoch_drives_on_and_frees_its_places_once_it_is_past_its_overrun()
    {
        var execution = await PutBackOnTheCrossingAsync(overrun: 4, lookahead: 1);
        await execution.ReportAsync(1, 0, lookahead: 2);
        await execution.ReportAsync(1, 2);
        await execution.ReportAsync(0, Crossing);

        Assert.Equal(5, (await execution.WaitForClearanceAsync(0, 4)).Cleared);
        var status = (await execution.GetStatusAsync()).Agents[0];
        Assert.Equal((Crossing, 4), (status.Reached, status.Unconfirmed));
        Assert.Equal([1], status.HoldsUp);

        await execution.ReportAsync(0, 5);
        Assert.Null((await execution.GetStatusAsync()).Agents[0].Unconfirmed);
        Assert.Equal(Crossing, (await execution.ReportAsync(1, 2)).Cleared);
    }

    [Fact]
    public async Task An_index_past_the_goal_leaves_no_doubt_behind()
    {
        var execution = await PutBackOnTheCrossingAsync(overrun: 99);
        await execution.ReportAsync(0, Crossing);

        Assert.Equal(6, (await execution.ReportAsync(0, 6)).Reached);
    }

    [Fact]
    public async Task A_late_copy_of_the_order_that_cleared_one_overrun_does_not_clear_the_next()
    {
        var execution = await PutBackOnTheCrossingAsync(overrun: 4);
        await Assert.ThrowsAsync<OverrunException>(() => execution.WithEpoch(1).ReportAsync(0, 4));

        await execution.WithEpoch(0).ClearOverrunAsync(0);

        Assert.Equal(4, (await execution.GetStatusAsync()).Agents[0].Overrun);
    }

    [Fact]
    public async Task An_overrun_that_the_store_cannot_take_is_refused_shown_and_kept_by_the_next_leader()
    {
        var execution = await silos.Client.StartExecutionAsync(SmallGraph.Graph);
        silos.AroundWrites = _ => throw new TimeoutException("rigged to fail");

        await Assert.ThrowsAsync<OverrunException>(() => execution.ReportAsync(0, Crossing));
        var status = await execution.GetStatusAsync();
        await silos.DeactivateAsync(execution);
        silos.AroundWrites = null;

        Assert.Equal(Crossing, status.Agents[0].Overrun);
        Assert.StartsWith("no clearance can grow", Assert.Single(status.Warnings), StringComparison.Ordinal);
        Assert.Equal(
            new() { Cleared = 2, Reached = 0, Goal = 6, Hold = Hold.Overrun, WaitsFor = 0 },
            await execution.ReportAsync(1, 0));
        await Eventually.TrueAsync(
            () => silos.Witnesses.All(witness => witness.Of(execution.Id).Unstored.Count > 0),
            () => "both silos keep the overrun");
    }

    [Fact]
    public async Task A_clearance_whose_write_is_under_way_at_an_overrun_is_never_given()
    {
        var execution = await silos.Client.StartExecutionAsync(SmallGraph.Graph);
        var (held, release) = silos.HoldWrites(execution);
        var other = execution.ReportAsync(1, 0);
        await held;

        await Assert.ThrowsAsync<OverrunException>(() => execution.ReportAsync(0, Crossing));
        release();

        Assert.Equal((2, Hold.Overrun), ((await other).Cleared, (await other).Hold));
    }

    [Fact]
    public async Task A_report_that_comes_while_the_execution_cannot_be_read_is_judged_before_any_clearance_grows()
    {
        var execution = await silos.Client.StartExecutionAsync(SmallGraph.Graph);
        await silos.DeactivateAsync(execution);
        silos.FailsReads = true;

        await Assert.ThrowsAsync<StoreException>(() =>
            silos.Grains.GetGrain<IExecutionGrain>(execution.Id).Report(0, new(Crossing)));
        silos.FailsReads = false;

        Assert.Equal(Hold.Overrun, (await execution.ReportAsync(1, 0)).Hold);
    }

    [Fact]
    public async Task An_overrun_in_a_record_that_has_no_history_is_doubted_too()
    {
        var execution = await silos.Client.StartExecutionAsync(SmallGraph.Graph);
        await silos.DeactivateAsync(execution);
        await new LedgerStore(silos.Storage)
            .Open(execution.Id)
            .UpdateAsync(record =>
                record! with { Cleared = [Crossing, 0], Overruns = new Dictionary<int, int> { [0] = 4 } });
        await execution.ClearOverrunAsync(0);
        await execution.ReportAsync(0, Crossing);

        Assert.Equal(Crossing, (await execution.ReportAsync(0, 4)).Reached);
    }

    /// <summary>Robot 0 was cleared to the crossing, overran, and stands on the crossing again.</summary>
    private async Task<LiveExecution> PutBackOnTheCrossingAsync(int overrun, int lookahead = 3)
    {
        var execution = await silos.Client.StartExecutionAsync(SmallGraph.Graph, new() { Lookahead = lookahead });
        Assert.Equal(Crossing, (await execution.ReportAsync(0, 0, lookahead: Crossing)).Cleared);
        await Assert.ThrowsAsync<OverrunException>(() => execution.ReportAsync(0, overrun));
        await execution.ClearOverrunAsync(0);
        return execution;
    }
}
