using DistributedMapf.Delivery;
using DistributedMapf.Formats;
using DistributedMapf.Generation;

namespace DistributedMapf.Cluster.Tests;

public sealed class DeliveryTests(TwoSilos silos) : IClassFixture<TwoSilos>, IDisposable
{
    internal static DeliveryProblem Yard(int tasks) =>
        TaskGenerator.Generate(
            DeliveryFile.ReadSite(Repository.PathOf("examples/yard.site.json")), tasks, seed: 1, interval: 33.3);

    internal static void AssertAsOnThreads(DeliveryProblem problem, DeliveryOptions options, DeliveryResult result)
    {
        var onThreads = DeliveryPlanner.Plan(problem, options);
        Assert.Equal(
            (RunStatus.Complete, problem.Tasks.Count, onThreads.Chosen),
            (result.Status, result.Schedule?.Delivered, result.Chosen));
        Assert.Equal(onThreads.Trials, result.Trials);
        Assert.Equal(FileOf(onThreads.Schedule), FileOf(result.Schedule));

        static byte[] FileOf(Schedule? schedule)
        {
            using var file = new MemoryStream();
            ScheduleJson.Write(schedule!, file);
            return file.ToArray();
        }
    }

    public void Dispose()
    {
        silos.Computations.WaitsForBothSilos = false;
        silos.Computations.StallsDeliveries = false;
    }

    [Theory]
    [InlineData(DeliveryMethod.Sbda)]
    [InlineData(DeliveryMethod.Hte)]
    public async Task Agent_grains_on_both_silos_take_turns_and_the_schedule_is_that_of_threads(DeliveryMethod method)
    {
        silos.ForgetCalls();
        silos.Computations.WaitsForBothSilos = true;
        var problem = Yard(100);
        var options = new DeliveryOptions
        {
            FleetSizes = [9],
            Method = method,
            Seed = 2,
            Durations = new() { Move = 7.3 },
        };

        var result = await (await silos.Client.SubmitDeliveryAsync(problem, options)).GetResultAsync();

        AssertAsOnThreads(problem, options, result);
        Assert.Equal(
            (2, 0),
            (
                silos.SilosThatServed("agent", nameof(IAgentGrain.TakeTurn)),
                silos.SilosThatServed("trial-worker", nameof(IWorkerGrain.Run))));
    }

    [Fact]
    public async Task A_sweep_runs_its_trials_on_both_silos_and_chooses_as_threads_do()
    {
        silos.ForgetCalls();
        silos.Computations.WaitsForBothSilos = true;
        var problem = Yard(60);
        var options = new DeliveryOptions { Alphas = [4, 8] };

        var result = await (await silos.Client.SubmitDeliveryAsync(problem, options)).GetResultAsync();

        AssertAsOnThreads(problem, options, result);
        Assert.Equal(2, silos.SilosThatServed("trial-worker", nameof(IWorkerGrain.Run)));
    }

    [Fact]
    public async Task No_tasks_give_an_empty_schedule_and_a_cancelled_trial_none()
    {
        var options = new DeliveryOptions { FleetSizes = [3] };
        var idle = new DeliveryProblem(Yard(1).Site, []);
        AssertAsOnThreads(
            idle, options, await (await silos.Client.SubmitDeliveryAsync(idle, options)).GetResultAsync());

        silos.Computations.StallsDeliveries = true;
        var job = await silos.Client.SubmitDeliveryAsync(Yard(2000), options);
        await job.WatchAsync().FirstAsync(status => status.Progress is { Stage: "deliver", Done: > 0 });
        await job.CancelAsync();

        Assert.True(await job.GetResultAsync() is { Status: RunStatus.Cancelled, Schedule: null });
    }

    [Fact]
    public async Task The_silo_itself_refuses_a_fleet_that_cannot_park()
    {
        var request = VersionedJson.Encode(new DeliveryRequest(Yard(1), new() { FleetSizes = [21] }));

        var refusal = await Assert.ThrowsAsync<RefusalException>(() =>
            silos.Grains.GetGrain<ICoordinatorGrain>(JobId.Of(null)).Submit(JobKind.Deliver, request));

        Assert.Contains("each agent needs a parking node", refusal.Message, StringComparison.Ordinal);
    }
}
