using Xunit.Abstractions;

namespace DistributedMapf.Cluster.Tests;

[Trait("Needs", "Processes")]
public sealed class AnytimeFaultTests(ITestOutputHelper output) : IDisposable
{
    private const string Key = "crowd";

    private readonly LocalCluster cluster = new() { Settings = { ["DMAPF_CHECKPOINT_SECONDS"] = "0.1" } };

    public void Dispose()
    {
        output.WriteLine(cluster.Logs);
        cluster.Dispose();
    }

    [Fact]
    public async Task A_crowds_plan_outlives_its_coordinators_silo()
    {
        var processes = await cluster.StartWithCoordinatorsOnFirstSiloAsync([Key]);
        var problem = Instances.Warehouse(agents: 180);
        await using var client = await cluster.ConnectAsync();
        var job = await client.SubmitSolveAsync(problem, new() { TimeLimit = TimeSpan.FromHours(1) }, Key);
        await Eventually.TrueAsync(
            async () => await job.GetStatusAsync() is { Progress.Cost: not null, Work.Leases.Count: 2 },
            () => "there is a plan");
        var before = await job.GetStatusAsync();
        await Eventually.TrueAsync(
            async () => (await job.GetStatusAsync()).Work?.Checkpoints > before.Work?.Checkpoints + 1,
            () => "that plan has been stored");

        await processes[1].SignalAsync("KILL");

        await Eventually.ValueAsync(
            () => job.GetStatusAsync(),
            status => status.Progress?.Cost is not null && status.Work?.Coordinator == cluster.AddressOf(1),
            "the other silo has taken over");
        await job.CancelAsync();
        var result = await job.GetResultAsync();
        Assert.Empty(PlanValidator.FindFaults(problem, result.Plan ?? throw new InvalidOperationException("no plan")));
        Assert.InRange(result.Plan.Cost, result.LowerBound, before.Progress?.Cost ?? 0);
    }
}
