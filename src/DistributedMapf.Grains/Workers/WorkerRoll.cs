using Microsoft.Extensions.Hosting;

namespace DistributedMapf.Grains;

/// <summary>
/// Keeps a silo's own worker grains awake there. If other silos' placement hints for a silo that has just joined
/// were not honoured, it would be left without work; a grain that is already active needs no placing.
/// </summary>
internal sealed class WorkerRoll(SiloServices services, IHostApplicationLifetime lifetime) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);
    private static readonly JobKind[] Stages = [JobKind.Solve, JobKind.Graph, JobKind.Simulate, JobKind.Deliver];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval);
        while (services.Settings.Durable && await timer.WaitForNextTickAsync(stoppingToken))
        {
            if (!lifetime.ApplicationStarted.IsCancellationRequested || services.Workshop.Draining)
                continue;

            // Closing a stage that does not exist does nothing but wake the grain.
            var home = services.Local.SiloAddress;
            foreach (var (stage, slot) in Stages.SelectMany(stage => Enumerable.Range(0, services.Settings.Workers).Select(slot => (stage, slot))))
                GrainHosting.OnSilo(home, () => WorkerGrain.Of(services.Grains, stage, home, slot).Close(new("", stage, Guid.Empty))).Ignore();
        }
    }
}
