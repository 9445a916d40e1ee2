using System.Collections.Concurrent;
using Microsoft.Extensions.Hosting;

namespace DistributedMapf.Grains;

/// <summary>
/// Drops stages and uploads whose senders are gone, keeps the silo within its memory, and starts the drain at shutdown.
/// </summary>
internal sealed class SiloMaintenanceService(
    StageRegistry stages,
    DrainState drain,
    RequestMemory requests,
    Uploads uploads,
    JobSettings settings,
    TimeProvider time,
    IHostApplicationLifetime lifetime) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan PauseAfterFullCollection = TimeSpan.FromSeconds(1);

    /// <summary>Embedded silos share one heap, so each one's guard looks at the stages and requests of all.</summary>
    private static readonly ConcurrentDictionary<StageRegistry, RequestMemory> SilosInThisProcess = new();

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var stopping = lifetime.ApplicationStopping.Register(() => drain.IsDraining = true);
        using var timer = new PeriodicTimer(Interval, time);
        var guard = new HeapGuard(
            settings.MemoryMegabytes,
            () => SilosInThisProcess.Keys.SelectMany(registry => registry.StagesHoldingMemory),
            () => SilosInThisProcess.Values.Sum(memory => memory.InUse));
        SilosInThisProcess[stages] = requests;
        try
        {
            while (await timer.WaitForNextTickAsync(stoppingToken))
            {
                stages.CloseAbandoned();
                uploads.DropAbandoned();
                var hasCollected = guard.Review();
                if (hasCollected)
                    await Task.Delay(PauseAfterFullCollection, time, stoppingToken);
            }
        }
        finally
        {
            SilosInThisProcess.TryRemove(stages, out _);
        }
    }
}
