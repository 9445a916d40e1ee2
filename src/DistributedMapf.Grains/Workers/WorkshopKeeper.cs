using System.Collections.Concurrent;
using Microsoft.Extensions.Hosting;

namespace DistributedMapf.Grains;

/// <summary>Drops stages and uploads whose senders are gone, keeps the silo within its memory, and starts the drain at shutdown.</summary>
internal sealed class WorkshopKeeper(Workshop workshop, RequestMemory requests, Uploads uploads, JobSettings settings, IHostApplicationLifetime lifetime) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    /// <summary>Between two full collections.</summary>
    private static readonly TimeSpan Respite = TimeSpan.FromSeconds(1);

    /// <summary>Embedded silos share one heap.</summary>
    private static readonly ConcurrentDictionary<Workshop, RequestMemory> InThisProcess = new();

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var drain = lifetime.ApplicationStopping.Register(() => workshop.Draining = true);
        using var timer = new PeriodicTimer(Interval);
        var guard = new HeapGuard(
            settings.MemoryMegabytes,
            () => InThisProcess.Keys.SelectMany(each => each.Tenants),
            () => InThisProcess.Values.Sum(each => each.InUse));
        InThisProcess[workshop] = requests;
        try
        {
            while (await timer.WaitForNextTickAsync(stoppingToken))
            {
                workshop.CloseAbandoned();
                uploads.DropAbandoned();
                if (guard.Review())
                    await Task.Delay(Respite, stoppingToken);
            }
        }
        finally
        {
            InThisProcess.TryRemove(workshop, out _);
        }
    }
}
