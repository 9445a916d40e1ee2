using DistributedMapf.Grains;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace DistributedMapf.Silo;

/// <summary>
/// Stops a silo within a deadline. Orleans keeps none: it repeats its last write to Redis for minutes, whatever its
/// token says. So the caller ends the process if the deadline comes first.
/// </summary>
internal sealed class SiloShutdown(IHost silo, IHost? web, TimeSpan deadline, TimeProvider time)
{
    /// <summary>The part of the deadline that is kept for the process to end.</summary>
    private static readonly TimeSpan ExitTime = TimeSpan.FromMilliseconds(400);

    /// <summary>The longest that <see cref="StopServingAsync"/> may put off the handing over of the jobs.</summary>
    private static readonly TimeSpan LongestGrace = TimeSpan.FromSeconds(2);

    /// <summary>Hands the silo's jobs over and leaves the cluster; false if that was not done in time.</summary>
    public async Task<bool> DrainAsync()
    {
        var stopping = Task.Run(async () =>
        {
            await StopServingAsync();
            await silo.StopAsync();
            await ((IAsyncDisposable)silo).DisposeAsync();
        });
        await stopping.WaitAsync(deadline - ExitTime, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return stopping.IsCompletedSuccessfully;
    }

    /// <summary>
    /// Takes no more work and closes the HTTP port. Meanwhile it audits the executions' records, since this silo may be
    /// the last to know that one of them is out of date.
    /// </summary>
    public async Task StopServingAsync()
    {
        silo.Services.GetRequiredService<DrainState>().IsDraining = true;
        var grace = deadline / 4 < LongestGrace ? deadline / 4 : LongestGrace;
        using var graceOver = new CancellationTokenSource(grace, time);

        List<Task> finishing = [];
        if (silo.Services.GetRequiredService<JobSettings>().Durable)
            finishing.Add(silo.Services.GetRequiredService<LedgerAudit>().RunAsync());
        if (web is not null)
            finishing.Add(web.StopAsync(graceOver.Token));
        await Task.WhenAll(finishing).WaitAsync(graceOver.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
