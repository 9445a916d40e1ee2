using System.Text;
using System.Text.Json.Nodes;
using DistributedMapf.Grains;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// During a rolling upgrade, silos of a later release write names and fields that this one does not know.
/// </summary>
public sealed class UpgradeTests
{
    private const string LaterJobs = """
        {"version": 1, "value": {"lanes": 2,
          "unfinished": [{"id": "aaaaaaaaaaaaaaaaaaaa", "kind": "lifelong", "state": "suspended", "submitted": "2000-01-01T00:00:00+00:00", "priority": 7}],
          "finished": [{"id": "bbbbbbbbbbbbbbbbbbbb", "kind": "solve", "state": "failed", "failure": "overheated", "submitted": "2999-01-01T00:00:00+00:00", "finished": "2999-01-01T00:00:00+00:00"}]}}
        """;

    private const string LaterExecutions = """
        {"version": 1, "value": [{"id": "cccccccccccccccccccc", "state": "archived", "started": "2999-01-01T00:00:00+00:00", "finished": "2999-01-01T00:00:00+00:00", "floor": "L1"}]}
        """;

    [Fact]
    public Task A_job_of_an_unknown_kind_stops_no_other_and_keeps_all_that_was_written_of_it() =>
        TwoSilos.WithAsync(new() { Workers = 1, MaxRunningJobs = 1 }, async silos =>
        {
            await silos.Queue.WriteBytesAsync(Encoding.UTF8.GetBytes(LaterJobs));

            var job = await silos.Client.SubmitSolveAsync(Instances.Corridor(3));

            Assert.Equal(SolveStatus.Optimal, (await job.GetResultAsync()).Status);
            Assert.Equal(job.Id, Assert.Single(await silos.Client.ListAsync()).Id);
            var queue = JsonNode.Parse(await silos.Queue.ReadBytesAsync())!["value"]!;
            var later = queue["unfinished"]![0]!;
            Assert.Equal(
                ("lifelong", "suspended", 7),
                ((string?)later["kind"], (string?)later["state"], (int?)later["priority"]));
            Assert.Equal((2, "overheated"), ((int?)queue["lanes"], (string?)queue["finished"]![0]!["failure"]));
        });

    [Fact]
    public Task A_silo_offers_no_workers_to_a_search_whose_messages_it_would_misread() =>
        TwoSilos.WithAsync(new() { Workers = 1 }, async silos =>
        {
            var silo = Assert.Single(
                (await silos.Grains.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true)).Keys.Take(1));
            var stage = new StageId(JobId.Of(null), JobKind.Solve, Guid.NewGuid());

            // A stage of its own encoding is asked of the job, which does not exist.
            Assert.Equal(0, await OpenAsync(stage));
            await Assert.ThrowsAsync<RefusalException>(() =>
                OpenAsync(stage with { Encoding = StageId.EncodingOf(JobKind.Solve) }));

            Task<int> OpenAsync(StageId offered) =>
                HintedPlacement.OnSilo(silo, () => WorkerGrain.Of(silos.Grains, JobKind.Solve, silo, 0).Open(offered));
        });

    [Fact]
    public Task An_execution_in_an_unknown_state_stops_no_other_and_stays_listed() =>
        TwoSilos.WithAsync(new() { Workers = 1 }, async silos =>
        {
            var board = silos.Grains.GetGrain<IExecutionBoardGrain>(0).GetGrainId();
            await new Stored<object>(silos.Storage, board, "list")
                .WriteBytesAsync(Encoding.UTF8.GetBytes(LaterExecutions));

            var execution = await silos.Client.StartExecutionAsync(SmallGraph.Graph);

            Assert.Equal(execution.Id, Assert.Single(await silos.Client.ListExecutionsAsync()).Id);
            var later =
                JsonNode.Parse(await new Stored<object>(silos.Storage, board, "list").ReadBytesAsync())!["value"]![0]!;
            Assert.Equal(("archived", "L1"), ((string?)later["state"], (string?)later["floor"]));
        });

    [Fact]
    public void A_checkpoint_of_an_older_version_is_read_and_one_of_a_newer_is_refused()
    {
        using var older = Work.Checkpoint.Open(
            Work.Checkpoint.Write(writer => writer.Write("state"), version: 1), newest: 2, out var version);

        Assert.Equal((1, "state"), (version, older.ReadString()));
        Assert.Contains(
            "upgrade dmapf",
            Assert.Throws<InputException>(() => Work.Checkpoint.Open(Work.Checkpoint.Write(_ => { }, version: 2)))
                .Message,
            StringComparison.Ordinal);
    }
}
