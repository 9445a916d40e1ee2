using Microsoft.Extensions.Hosting;

namespace DistributedMapf.Grains;

/// <summary>Drops stages whose coordinator is gone, keeps the silo within its memory, and starts the drain at shutdown.</summary>
internal sealed class WorkshopKeeper(Workshop workshop, JobSettings settings, IHostApplicationLifetime lifetime) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    /// <summary>An evicted job's memory is free only once its coordinator has heard.</summary>
    private static readonly TimeSpan Respite = TimeSpan.FromSeconds(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var drain = lifetime.ApplicationStopping.Register(() => workshop.Draining = true);
        using var timer = new PeriodicTimer(Interval);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            workshop.CloseAbandoned();
            if (GC.GetTotalMemory(forceFullCollection: false) >> 20 < settings.MemoryMegabytes)
                continue;
            EvictIfFull();
            await Task.Delay(Respite, stoppingToken);
        }
    }

    /// <summary>
    /// The heap cannot be told apart by job, so the one that has allocated most is taken for the largest. Without
    /// this the system would kill the silo, and with it the work of every other job.
    /// </summary>
    private void EvictIfFull()
    {
        if (workshop.Stages.Where(stage => stage.Fault is null).MaxBy(stage => stage.Share.AllocatedBytes) is not { } greediest)
            return;
        GC.Collect();
        if (GC.GetTotalMemory(forceFullCollection: false) >> 20 >= settings.MemoryMegabytes)
            greediest.Evict(new(JobFailure.OutOfMemory, $"the job outgrew a silo's memory of {settings.MemoryMegabytes} MB"));
    }
}
