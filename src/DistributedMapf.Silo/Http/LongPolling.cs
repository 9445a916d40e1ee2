using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace DistributedMapf.Silo;

/// <summary>What the routes that hold an answer back have in common.</summary>
internal static class LongPolling
{
    public const string WaitDescription = "How many seconds the answer may be held back, from 0 to 60.";
    private const double LongestSeconds = 60;

    /// <exception cref="InputException">The time is out of range.</exception>
    public static TimeSpan WaitOf(double? seconds)
    {
        if (seconds is not (null or (>= 0 and <= LongestSeconds)))
            throw new InputException($"wait must be 0 to {LongestSeconds} seconds, not {seconds}");
        return TimeSpan.FromSeconds(seconds ?? 0);
    }

    /// <summary>
    /// Is cancelled when the caller leaves or the silo begins to stop, so that no wait holds up a drain.
    /// </summary>
    public static CancellationTokenSource UntilAbortOrShutdown(HttpContext context)
    {
        var lifetime = context.RequestServices.GetRequiredService<IHostApplicationLifetime>();
        return CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, lifetime.ApplicationStopping);
    }

    /// <summary>Waits for at most a time, and ignores how the wait ends.</summary>
    public static async Task WaitAsync(HttpContext context, TimeSpan wait, Func<CancellationToken, Task> until)
    {
        using var timeout = new CancellationTokenSource(
            wait,
            context.RequestServices.GetRequiredService<TimeProvider>());
        using var interrupted = UntilAbortOrShutdown(context);
        using var end = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, interrupted.Token);
        await until(end.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
