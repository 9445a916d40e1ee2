using DistributedMapf.Grains;
using Orleans.Core.Internal;

namespace DistributedMapf.Cluster.Tests;

public sealed class ResumeTests
{
    private static JobSettings Durable => new() { Workers = 1, Durable = true, CheckpointSeconds = 0.1 };

    [Fact]
    public Task A_search_resumes_from_its_checkpoint_and_not_from_the_start() =>
        TwoSilos.WithAsync(Durable, async silos =>
        {
            var job = await silos.Client.SubmitSolveAsync(Instances.Corridor(60), Instances.PlainSearch);
            var before = await UntilAsync(job, status => status.Progress?.Done > 1000);
            silos.Computations.RefusesFreshSearches = true;

            await DeactivateAsync(silos, job);

            await UntilAsync(job, status => status.Work?.Leases.Count > 0 || status.Finished is not null);
            await job.CancelAsync();
            var result = await job.GetResultAsync();
            Assert.True(result.LowerBound >= before.Progress?.LowerBound && result.Expanded >= before.Progress.Done);
        });

    [Fact]
    public Task A_running_job_stores_a_checkpoint_once_the_interval_has_passed() =>
        TwoSilos.WithAsync(Durable, async silos =>
        {
            var job = await silos.Client.SubmitSolveAsync(Instances.Corridor(60), Instances.PlainSearch);
            Assert.Equal(0, (await UntilAsync(job, status => status.Work?.Leases.Count > 0)).Work?.Checkpoints);

            silos.Clock.Advance(TimeSpan.FromSeconds(Durable.CheckpointSeconds));

            await UntilAsync(job, status => status.Work?.Checkpoints == 1);
            await job.CancelAsync();
        });

    [Fact]
    public Task A_pipeline_resumes_at_the_stage_that_it_had_reached() => TwoSilos.WithAsync(Durable, async silos =>
    {
        var job = await silos.Client.SubmitPipelineAsync(
            Instances.Warehouse(20),
            new() { Solve = Instances.Optimal, Simulation = RiggedComputations.StallingSimulation });
        var before = await UntilAsync(job, status => status.Progress is { Stage: "simulate", Done: > 0 });
        silos.Computations.RefusesFreshSearches = true;

        await DeactivateAsync(silos, job);

        await UntilAsync(job, status => status.Work?.Leases.Count > 0 || status.Finished is not null);
        await job.CancelAsync();
        var result = await job.GetResultAsync();
        Assert.Equal((SolveStatus.Optimal, RunStatus.Complete), (result.Solve.Status, result.Graph?.Status));
        Assert.True(result.Simulation?.Seeds >= before.Progress?.Done);
    });

    [Fact]
    public Task A_coordinator_that_has_been_replaced_cannot_end_the_job_with_its_own_result() =>
        TwoSilos.WithAsync(Durable, async silos =>
        {
            var limit = TimeSpan.FromSeconds(2);
            var job = await silos.Client.SubmitSolveAsync(
                Instances.Corridor(60),
                Instances.PlainSearch with { TimeLimit = limit });
            await UntilAsync(job, status => status.Progress is not null);
            var successor = new JobRecords(
                silos.Storage,
                silos.Grains.GetGrain<ICoordinatorGrain>(job.Id).GetGrainId());
            var better = new SolveResult { Status = SolveStatus.Unsolvable, Reason = "the successor's" };

            await successor.ResultOf(successor.Self).WriteBytesAsync(VersionedJson.Encode(better));
            await successor.ChangeAsync(record => record with
            {
                Holder = successor.Self,
                Status = record.Status with { State = JobState.Completed, Finished = silos.Clock.GetUtcNow() },
            });
            silos.Clock.Advance(limit);

            Assert.Equal(better.Reason, (await job.GetResultAsync()).Reason);
        });

    [Fact]
    public Task A_pipeline_shares_its_time_limit_and_still_gives_a_graph() =>
        TwoSilos.WithAsync(new() { Workers = 1 }, async silos =>
        {
            var options = new PipelineOptions
            {
                TimeLimit = TimeSpan.FromSeconds(3),
                Simulation = RiggedComputations.StallingSimulation,
            };
            var job = await silos.Client.SubmitPipelineAsync(Instances.Warehouse(8), options);
            await UntilAsync(job, status => status.Progress?.Stage == "simulate");

            // The stages before have taken no time, so the simulation has two thirds of the whole limit.
            silos.Clock.Advance(TimeSpan.FromSeconds(2));

            var result = await job.GetResultAsync();
            Assert.NotNull(result.Graph);
            Assert.Equal(RunStatus.Timeout, result.Simulation?.Status);
            Assert.NotNull(result.Execution);
        });

    /// <summary>The next call reaches a new activation, which waits for the board.</summary>
    private static async Task DeactivateAsync(TwoSilos silos, Job job) =>
        await silos.Grains.GetGrain<ICoordinatorGrain>(job.Id).Cast<IGrainManagementExtension>().DeactivateOnIdle();

    private static Task<JobStatus> UntilAsync(Job job, Func<JobStatus, bool> condition) =>
        Eventually.ValueAsync(() => job.GetStatusAsync(), condition, "the job gets further");
}
