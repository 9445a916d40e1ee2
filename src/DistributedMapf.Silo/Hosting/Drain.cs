using DistributedMapf.Grains;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace DistributedMapf.Silo;

/// <summary>
/// Stops a silo within a deadline. Orleans keeps none: it repeats its last write to Redis for minutes, whatever its
/// token says. So the caller ends the process if the deadline comes first.
/// </summary>
internal static class Drain
{
    /// <summary>What is kept of the deadline for the process to end.</summary>
    private static readonly TimeSpan ExitTime = TimeSpan.FromMilliseconds(400);

    /// <summary>The most that requests under way, and the audit of the executions' records, may take before the jobs are handed over.</summary>
    private static readonly TimeSpan LongestFarewell = TimeSpan.FromSeconds(2);

    /// <summary>Answers whether the silo handed over its work and left the cluster in time.</summary>
    public static async Task<bool> RunAsync(IHost silo, IHost? web, TimeSpan deadline)
    {
        var stopping = Task.Run(async () =>
        {
            await TakeLeaveAsync(silo, web, deadline);
            await silo.StopAsync();
            await ((IAsyncDisposable)silo).DisposeAsync();
        });
        await stopping.WaitAsync(deadline - ExitTime).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return stopping.IsCompletedSuccessfully;
    }

    /// <summary>Takes no more work, closes the HTTP port, and stores what this silo may be the last to know of the executions.</summary>
    public static async Task TakeLeaveAsync(IHost silo, IHost? web, TimeSpan deadline)
    {
        silo.Services.GetRequiredService<Workshop>().Draining = true;
        var time = deadline / 4 < LongestFarewell ? deadline / 4 : LongestFarewell;
        var isDurable = silo.Services.GetRequiredService<JobSettings>().Durable;
        var auditing = isDurable ? silo.Services.GetRequiredService<LedgerAudit>().RunAsync() : Task.CompletedTask;
        await Task.WhenAll(auditing, web?.StopAsync(time) ?? Task.CompletedTask).WaitAsync(time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
