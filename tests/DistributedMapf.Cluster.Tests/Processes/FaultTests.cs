using DistributedMapf.Formats;
using Xunit.Abstractions;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// Each fault strikes while a search and a BTPG both have checkpoints and work on both silos, and a third job waits.
/// The first silo holds the board and the coordinators. The client makes no call until all three have ended, and
/// must then find the cluster again by itself.
/// </summary>
[Trait("Needs", "Processes")]
public sealed class FaultTests(LongJobs work, ITestOutputHelper output)
    : IClassFixture<LongJobs>, IAsyncLifetime, IDisposable
{
    private static readonly string[] Keys = ["search", "graph", "waiting"];

    private readonly LocalCluster cluster = new()
    {
        Settings = { ["DMAPF_CHECKPOINT_SECONDS"] = "0.2", ["DMAPF_MAX_RUNNING_JOBS"] = "2" },
    };
    private readonly List<Child> processes = [];

    private Child Redis => processes[0];

    private Child CoordinatorSilo => processes[1];

    private Child WorkerSilo => processes[2];

    public async Task InitializeAsync() =>
        processes.AddRange(await cluster.StartWithCoordinatorsOnFirstSiloAsync(Keys));

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        output.WriteLine(cluster.Logs);
        cluster.Dispose();
    }

    [Fact]
    public Task Jobs_survive_the_kill_of_a_workers_silo() => StrikeAsync(() => Task.Run(WorkerSilo.Kill));

    [Fact]
    public async Task Jobs_survive_the_kill_of_their_coordinators_silo() =>
        Assert.All(await StrikeAsync(() => Task.Run(CoordinatorSilo.Kill)), job =>
            Assert.Equal((1, cluster.AddressOf(1)), (job.Crashes, job.Work?.Coordinator)));

    [Fact]
    public Task Jobs_survive_a_frozen_worker() => StrikeAsync(() => WorkerSilo.SignalAsync("STOP"));

    [Fact]
    public Task Jobs_survive_a_frozen_coordinator_that_thaws_after_they_have_moved_on() => StrikeAsync(async () =>
    {
        await CoordinatorSilo.SignalAsync("STOP");
        await WorkerSilo.PrintsAsync("is running here");
        await CoordinatorSilo.SignalAsync("CONT");
        Assert.NotEqual(0, (await CoordinatorSilo.ExitAsync()).Code);
    });

    [Fact]
    public Task Jobs_survive_a_restart_of_redis() => StrikeAsync(async () =>
    {
        using var http = new HttpClient { BaseAddress = cluster.HttpOf(0), Timeout = Eventually.Deadline };
        Redis.Kill();
        await CoordinatorSilo.PrintsAsync("Could not store");
        Assert.Equal(System.Net.HttpStatusCode.ServiceUnavailable, (await http.GetAsync("/health/ready")).StatusCode);
        Assert.True((await http.GetAsync("/health/live")).IsSuccessStatusCode);
        await cluster.StartRedisAsync();
    });

    [Fact]
    public async Task Jobs_survive_the_kill_of_everything()
    {
        var jobs = await StrikeAsync(async () =>
        {
            processes.ForEach(process => process.Kill());
            await cluster.StartRedisAsync();
            await Task.WhenAll(cluster.StartSiloAsync(0), cluster.StartSiloAsync(1));
        });

        Assert.All(jobs, job => Assert.NotEqual(0, job.Crashes));
    }

    [Fact]
    public async Task Jobs_move_off_a_silo_that_drains_and_count_no_crash()
    {
        var jobs = await StrikeAsync(async () =>
        {
            await CoordinatorSilo.SignalAsync("TERM");
            (await CoordinatorSilo.ExitAsync()).Expect(0);
        });

        Assert.All(jobs, job => Assert.Equal((0, cluster.AddressOf(1)), (job.Crashes, job.Work?.Coordinator)));
    }

    [Fact]
    public async Task Jobs_survive_the_kill_of_their_clients()
    {
        OutputFile.WriteText(cluster.Files["a.map"], writer => MovingAiMap.Write(work.Problem.Map, writer));
        OutputFile.WriteText(cluster.Files["a.scen"], writer => MovingAiScenario.Write(work.Problem, "a.map", writer));
        PlanFile.Write(work.Plan, cluster.Files["given.json"]);

        var search = await KillClientAsync($"solve a.map a.scen {Instances.PlainSearchFlags}");
        var graph = await KillClientAsync("graph given.json");

        using var fetchingPlan = Start($"jobs result {search} -o plan.json");
        using var fetchingGraph = Start($"jobs result {graph} -o graph.json");
        Assert.StartsWith("optimal", (await fetchingPlan.ExitAsync()).Expect(0).Output, StringComparison.Ordinal);
        (await fetchingGraph.ExitAsync()).Expect(0);
        work.AssertOptimal(PlanFile.Read(cluster.Files["plan.json"]));
        work.AssertUndisturbed(GraphFile.Read(cluster.Files["graph.json"]));

        Child Start(string line) => new(
            Child.Dmapf,
            [.. line.Split(' '), "--cluster", cluster.RedisAddress],
            Patient.ClientSettings,
            cluster.Files.Folder);

        async Task<string> KillClientAsync(string line)
        {
            using var client = Start(line);
            await client.PrintsAsync("\n");
            client.Kill();
            Assert.Equal("", client.Output);
            return client.Error.Trim()["job ".Length..];
        }
    }

    /// <summary>Gives the last status of the search and of the graph.</summary>
    private async Task<JobStatus[]> StrikeAsync(Func<Task> fault)
    {
        await using var client = await cluster.ConnectAsync();
        Job[] running =
        [
            await client.SubmitGraphAsync(work.Plan, key: Keys[1]),
            await client.SubmitSolveAsync(work.Problem, Instances.PlainSearch, Keys[0]),
        ];
        await client.SubmitSolveAsync(Instances.Corridor(3), Instances.Unhurried, Keys[2]);
        await Eventually.TrueAsync(
            async () => (await StatusesAsync(running)).All(job => job.Work is { Checkpoints: > 0, Leases.Count: 2 }),
            () => "both silos work on both jobs");
        Assert.All(await StatusesAsync(running), job =>
            Assert.Equal((JobState.Running, cluster.AddressOf(0)), (job.State, job.Work?.Coordinator)));

        await fault();
        await Eventually.TrueAsync(
            () => Keys.All(key => cluster.Logs.Contains($"Job {JobId.Of(key)} ended", StringComparison.Ordinal)),
            () => "all jobs end unwatched");

        var jobs = await Task.WhenAll(Keys.Select(key => client.AttachAsync(JobId.Of(key))));
        var searched = await jobs[0].As<SolveResult>().GetResultAsync();
        Assert.Equal(SolveStatus.Optimal, searched.Status);
        work.AssertOptimal(searched.Plan);
        work.AssertUndisturbed((await jobs[1].As<GraphResult>().GetResultAsync()).Graph);
        Assert.Equal(Instances.CorridorCost(3), (await jobs[2].As<SolveResult>().GetResultAsync()).Plan?.Cost);
        return await StatusesAsync(jobs[..2]);

        static Task<JobStatus[]> StatusesAsync(Job[] jobs) => Task.WhenAll(jobs.Select(job => job.GetStatusAsync()));
    }
}
