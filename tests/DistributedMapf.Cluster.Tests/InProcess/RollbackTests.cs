using DistributedMapf.Grains;

namespace DistributedMapf.Cluster.Tests;

/// <summary>The store forgets what it has acknowledged, or takes no more.</summary>
public sealed class RollbackTests(TwoSilos silos) : IClassFixture<TwoSilos>, IDisposable
{
    public void Dispose() => silos.AroundWrites = null;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_execution_whose_record_goes_backwards_is_halted(bool leaderIsReplaced)
    {
        var execution = await silos.Client.StartExecutionAsync(SmallGraph.Graph);
        var older = await RecordOf(execution).ReadBytesAsync();
        Assert.Equal(3, (await execution.ReportAsync(0, 0)).Cleared);
        if (leaderIsReplaced)
            await silos.DeactivateAsync(execution);

        await RecordOf(execution).WriteBytesAsync(older!);

        Assert.Equal(
            new() { Cleared = 0, Reached = 0, Goal = 6, Hold = Hold.Cancelled },
            await execution.ReportAsync(1, 0));
        await execution.ResumeAsync();
        var status = await execution.GetStatusAsync();
        Assert.Equal((ExecutionState.Cancelled, leaderIsReplaced ? 0 : 3), (status.State, status.Agents[0].Cleared));
        Assert.Contains("older state", status.HaltReason, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_pause_that_the_store_has_forgotten_halts_the_execution_and_every_silo_knows_enough_for_that()
    {
        var execution = await silos.Client.StartExecutionAsync(SmallGraph.Graph);
        var older = await RecordOf(execution).ReadBytesAsync();
        await execution.PauseAsync();
        var paused = (await RecordOf(execution).GetAsync())!.Revision;
        await Eventually.TrueAsync(
            () => silos.Witnesses.All(witness => witness.Of(execution.Id).Revision == paused),
            () => "both silos know of the pause");

        await RecordOf(execution).WriteBytesAsync(older!);

        Assert.NotNull((await execution.GetStatusAsync()).HaltReason);
        await Eventually.TrueAsync(
            async () =>
                (await silos.Client.ListExecutionsAsync())
                    .Any(listed => listed.Id == execution.Id && listed.HaltReason is not null),
            () => "it is listed");
    }

    [Fact]
    public async Task A_record_from_a_silo_that_keeps_no_revision_is_no_rollback()
    {
        var execution = await silos.Client.StartExecutionAsync(SmallGraph.Graph);
        await execution.ReportAsync(0, 0);
        var stored = System.Text.Json.Nodes.JsonNode.Parse(await RecordOf(execution).ReadBytesAsync())!;
        var fields = stored["value"]!.AsObject();
        Assert.True(fields.Remove("revision") && fields.Remove("writer") && fields.Remove("histories"));
        fields["changed"] = silos.Clock.GetUtcNow();

        await RecordOf(execution).WriteBytesAsync(System.Text.Encoding.UTF8.GetBytes(stored.ToJsonString()));

        Assert.Equal(
            new() { Cleared = 2, Reached = 0, Goal = 6, Hold = Hold.Agent, WaitsFor = 0 },
            await execution.ReportAsync(1, 0));
    }

    [Fact]
    public async Task An_order_that_changes_nothing_still_fails_if_it_cannot_be_written()
    {
        var execution = await silos.Client.StartExecutionAsync(SmallGraph.Graph);
        var grain = silos.Grains.GetGrain<IExecutionGrain>(execution.Id);
        await execution.PauseAsync();
        silos.AroundWrites = _ => throw new TimeoutException("rigged to fail");

        await Assert.ThrowsAsync<StoreException>(() => grain.Order(ExecutionOrder.Pause));
        await Assert.ThrowsAsync<StoreException>(() => grain.ClearOverrun(0, epoch: null));
    }

    [Fact]
    public async Task An_execution_that_the_store_has_lost_takes_no_order_and_is_not_started_afresh()
    {
        var execution = await silos.Client.StartExecutionAsync(SmallGraph.Graph, key: "lost");
        await execution.PauseAsync();

        await RecordOf(execution).DeleteAsync();

        Assert.Contains(
            "has lost it",
            (await Assert.ThrowsAsync<ExecutionNotFoundException>(() => execution.PauseAsync())).Message,
            StringComparison.Ordinal);
        await Assert.ThrowsAsync<ConflictException>(() =>
            silos.Client.StartExecutionAsync(SmallGraph.Graph, key: "lost"));
    }

    [Fact]
    public async Task The_key_of_a_cancelled_execution_is_refused_but_not_that_of_one_with_no_moves()
    {
        var standing = Execution.GraphBuilder.Build(Instances.Named("a", "b")).Graph;
        await (await silos.Client.StartExecutionAsync(SmallGraph.Graph, key: "cancelled")).CancelAsync();
        var completed = await silos.Client.StartExecutionAsync(standing, key: "standing");

        await Assert.ThrowsAsync<ConflictException>(() =>
            silos.Client.StartExecutionAsync(SmallGraph.Graph, key: "cancelled"));
        Assert.Equal(completed.Id, (await silos.Client.StartExecutionAsync(standing, key: "standing")).Id);
    }

    private Stored<ExecutionRecord> RecordOf(LiveExecution execution) =>
        new LedgerStore(silos.Storage).Open(execution.Id);
}
