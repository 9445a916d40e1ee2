using DistributedMapf.Grains;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.TestingHost;

namespace DistributedMapf.Cluster.Tests;

public sealed class PlacementTests
{
    [Fact]
    public async Task A_silo_gets_work_before_the_others_have_its_manifest()
    {
        TaskCompletionSource asked = new(), answer = new(TaskCreationOptions.RunContinuationsAsynchronously);
        var builder = new InProcessTestClusterBuilder(1);
        builder.Options.ConfigureFileLogging = false;
        builder.Options.AssumeHomogenousSilosForTesting = false;
        builder.ConfigureHost(host => host.Logging.ClearProviders());
        builder.ConfigureSilo((_, silo) =>
            silo.AddMemoryGrainStorageAsDefault().UseInMemoryReminderService().AddMapfGrains(new() { Workers = 1 }));
        SiloAddress? founder = null;
        SiloAddress? workersSilo = null;
        builder.ConfigureSilo((_, silo) => silo.AddIncomingGrainCallFilter(async call =>
        {
            var asksForManifest = call.MethodName.Contains("Manifest", StringComparison.Ordinal);
            if (asksForManifest && founder?.Equals(call.TargetContext.Address.SiloAddress) == false)
            {
                asked.TrySetResult();
                await answer.Task;
            }

            if (call.MethodName == nameof(IWorkerGrain.Run))
                workersSilo = call.TargetContext.Address.SiloAddress;
            await call.Invoke();
        }));
        await using var cluster = builder.Build();
        await cluster.DeployAsync();
        founder = cluster.Silos[0].SiloAddress;
        var grains = cluster.Silos[0].ServiceProvider.GetRequiredService<IGrainFactory>();
        try
        {
            var joiner = (await cluster.StartAdditionalSiloAsync()).SiloAddress;
            await asked.Task.WaitAsync(Eventually.Deadline);

            var worker = WorkerGrain.Of(grains, JobKind.Solve, joiner, slot: 0);
            var refusal = await Assert.ThrowsAsync<RefusalException>(() =>
                HintedPlacement.OnSilo(joiner, () => worker.Run(new("unknown", JobKind.Solve, Guid.Empty), 0, 0, [])));

            Assert.Equal(Refusal.Lost, refusal.Refusal);
            Assert.Equal(joiner, workersSilo);
        }
        finally
        {
            answer.SetResult();
        }
    }
}
