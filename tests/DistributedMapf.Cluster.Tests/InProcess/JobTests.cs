using DistributedMapf.Grains;

namespace DistributedMapf.Cluster.Tests;

public sealed class JobTests(TwoSilos silos) : IClassFixture<TwoSilos>
{
    private static readonly Problem Small = Instances.Corridor(3);
    private static readonly Problem Endless = Instances.Corridor(60);

    [Fact]
    public async Task One_key_gives_one_job_however_often_and_at_once_it_is_submitted()
    {
        var jobs = await Task.WhenAll(
            Enumerable.Range(0, 8).Select(_ => silos.Client.SubmitSolveAsync(Small, key: "order 17")));
        var finished = await jobs[0].WaitAsync();

        var again = await silos.Client.SubmitSolveAsync(Small, key: "order 17");

        Assert.Equal([again.Id], jobs.Select(job => job.Id).Distinct());
        Assert.Equal(finished.Finished, (await again.GetStatusAsync()).Finished);
        Assert.Single(await silos.Client.ListAsync(), job => job.Id == again.Id);
        Assert.Contains(
            "another input",
            (await Assert.ThrowsAsync<InputException>(() => silos.Client.SubmitSolveAsync(Endless, key: "order 17")))
                .Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task Watching_shows_the_bound_rise_and_cancelling_gives_the_best_so_far()
    {
        var job = await silos.Client.SubmitSolveAsync(Endless, Instances.PlainSearch);
        List<JobStatus> seen = [];

        await foreach (var status in job.WatchAsync())
        {
            seen.Add(status);
            if (status.Progress?.LowerBound > 130)
                await job.CancelAsync();
        }

        var result = await job.GetResultAsync();
        Assert.Equal((JobState.Cancelled, SolveStatus.Cancelled), (seen[^1].State, result.Status));
        Assert.InRange(result.LowerBound, 131, Instances.CorridorCost(60));
        Assert.Contains(seen, status => status.State == JobState.Running);
    }

    [Fact]
    public async Task A_cancellation_token_ends_the_wait_and_not_the_job()
    {
        var job = await silos.Client.SubmitSolveAsync(Endless, Instances.PlainSearch);
        using var cancellation = new CancellationTokenSource();
        silos.ForgetCalls();
        var waiting = job.GetResultAsync(cancellation.Token);
        await Eventually.TrueAsync(
            () => silos.SilosThatServed("job", nameof(ICoordinatorGrain.Watch)) > 0,
            () => "it waits");

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        Assert.Equal(JobState.Running, (await job.GetStatusAsync()).State);
        await job.CancelAsync();
    }

    [Fact]
    public async Task A_job_is_found_again_by_its_id_and_only_as_its_own_kind()
    {
        var found = await silos.Client.AttachAsync((await silos.Client.SubmitSolveAsync(Small)).Id);

        Assert.Equal(Instances.CorridorCost(3), (await found.As<SolveResult>().GetResultAsync()).Plan?.Cost);
        Assert.Throws<InvalidCastException>(found.As<GraphResult>);
        await Assert.ThrowsAsync<JobNotFoundException>(() => silos.Client.AttachAsync(JobId.Of("never submitted")));
        await Assert.ThrowsAsync<JobNotFoundException>(() => silos.Client.AttachAsync("../../members"));
    }

    [Theory]
    [InlineData(RiggedComputations.WorkerThrows)]
    [InlineData(RiggedComputations.ReplyIsGarbage)]
    public async Task A_job_that_throws_in_a_worker_or_its_coordinator_fails_once_and_alone(int fault)
    {
        var healthy = await silos.Client.SubmitSolveAsync(Instances.Corridor(13), Instances.PlainSearch);
        var rigged = await silos.Client.SubmitSolveAsync(Small, Instances.Optimal with { Seed = fault });

        var failed = (await Assert.ThrowsAsync<JobFailedException>(() => rigged.GetResultAsync())).Status;

        Assert.Equal((JobState.Failed, JobFailure.Error, 0), (failed.State, failed.Failure, failed.Crashes));
        Assert.Equal(Instances.CorridorCost(13), (await healthy.GetResultAsync()).Plan?.Cost);
    }

    [Fact]
    public Task A_job_that_outgrows_the_memory_fails_alone() =>
        TwoSilos.WithAsync(new() { Workers = 1, MemoryMegabytes = (GC.GetTotalMemory(true) >> 20) + 400 }, async own =>
        {
            var graph = Execution.GraphBuilder.Build(
                Instances.Roaming(agents: 40, steps: 200, side: 24),
                new() { Kind = GraphKind.Tpg }).Graph;
            var healthy = await own.Client.SubmitSimulationAsync(graph, new() { Seeds = 1_000_000 });
            var hoarder = await own.Client.SubmitSolveAsync(
                Endless,
                Instances.PlainSearch with { Seed = RiggedComputations.WorkerHoards });

            Assert.Equal(JobFailure.OutOfMemory, (await hoarder.WaitAsync()).Failure);

            await Eventually.TrueAsync(
                async () => await healthy.GetStatusAsync() is { State: JobState.Failed } or { Progress.Done: > 0 },
                () => "the other job has got somewhere");
            await healthy.CancelAsync();
            Assert.NotEqual(0, (await healthy.GetResultAsync()).Seeds);
        });

    [Fact]
    public Task Jobs_wait_their_turn_and_a_full_queue_refuses() =>
        TwoSilos.WithAsync(new() { Workers = 1, MaxRunningJobs = 1, MaxQueuedJobs = 2 }, async own =>
        {
            var running = await own.Client.SubmitSolveAsync(Endless, Instances.PlainSearch);
            var next = await own.Client.SubmitSolveAsync(Small);
            var withdrawn = await own.Client.SubmitSolveAsync(Endless, Instances.PlainSearch);

            await Assert.ThrowsAsync<QueueFullException>(() => own.Client.SubmitSolveAsync(Small, key: "refused"));

            Assert.Equal(
                [JobState.Running, JobState.Queued, JobState.Queued],
                (await own.Client.ListAsync()).Select(job => job.State));
            await Assert.ThrowsAsync<JobNotFoundException>(() => own.Client.AttachAsync(JobId.Of("refused")));
            await withdrawn.CancelAsync();
            Assert.Equal(SolveStatus.Cancelled, (await withdrawn.GetResultAsync()).Status);
            Assert.Equal(JobState.Queued, (await next.GetStatusAsync()).State);
            await running.CancelAsync();
            Assert.Equal(SolveStatus.Optimal, (await next.GetResultAsync()).Status);
        });

    [Fact]
    public async Task More_finished_jobs_than_one_page_holds_are_all_listed_until_they_expire()
    {
        var settings = new JobSettings { Workers = 1, RetentionSeconds = 10 };
        await TwoSilos.WithAsync(settings, async own =>
        {
            var jobs = await Task.WhenAll(Enumerable.Range(0, 130).Select(_ => own.Client.SubmitSolveAsync(Small)));
            await Task.WhenAll(jobs.Select(job => job.WaitAsync()));
            await Eventually.TrueAsync(
                async () => (await own.Queue.GetAsync())?.Pages.Count == 1,
                () => "there is a page");
            Assert.Equal(
                jobs.Select(job => job.Id).Order(),
                (await own.Client.ListAsync(1000)).Select(job => job.Id).Order());

            own.Clock.Advance(TimeSpan.FromSeconds(settings.RetentionSeconds));

            await Eventually.TrueAsync(async () => (await own.Client.ListAsync()).Count == 0, () => "all have expired");
            foreach (var job in jobs)
                await Assert.ThrowsAsync<JobNotFoundException>(() => job.GetResultAsync());
        });
    }

    [Fact]
    public async Task An_entry_whose_submission_broke_off_is_dropped_from_the_board()
    {
        var orphan = new JobStatus
        {
            Id = JobId.Of(null),
            Kind = JobKind.Solve,
            State = JobState.Queued,
            Submitted = silos.Clock.GetUtcNow().AddMinutes(-1),
        };

        await silos.Grains.GetGrain<IJobBoardGrain>(0).Admit(VersionedJson.Encode(orphan));

        await Eventually.TrueAsync(
            async () => (await silos.Client.ListAsync()).All(job => job.Id != orphan.Id),
            () => "the entry is gone");
    }

    [Fact]
    public void Of_the_jobs_that_may_be_killing_silos_only_one_has_a_turn()
    {
        int[] crashes = [0, 2, 3, 1];
        var queue = new JobQueue();
        foreach (var count in crashes)
        {
            queue = queue.Post(
                new() { Id = $"{count}", Kind = "solve", State = "queued", Submitted = default, Crashes = count });
        }

        Assert.Equal(["0", "2", "1"], queue.Runnable(most: 16).Select(job => job.Id));
    }
}
