using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace DistributedMapf.Silo;

/// <summary>Long polls and event streams. Both end when the silo begins to stop, so that they do not hold up its drain.</summary>
internal static class Waiting
{
    public const string Description = "How many seconds the answer may be held back, from 0 to 60.";
    private const double LongestSeconds = 60;

    /// <exception cref="InputException">The time is out of range.</exception>
    public static TimeSpan TimeOf(double? seconds) => seconds is null or (>= 0 and <= LongestSeconds)
        ? TimeSpan.FromSeconds(seconds ?? 0)
        : throw new InputException($"wait must be 0 to {LongestSeconds} seconds, not {seconds}");

    public static CancellationTokenSource UntilEnd(HttpContext context) =>
        CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, context.RequestServices.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping);

    /// <summary>Sends items as server-sent events. The first is awaited before the headers go out, so that an error still has its status.</summary>
    public static async Task StreamAsync<T>(HttpContext context, Func<CancellationToken, IAsyncEnumerable<T>> watch)
    {
        using var end = UntilEnd(context);
        await using var items = watch(end.Token).GetAsyncEnumerator(end.Token);
        await items.MoveNextAsync();
        await TypedResults.ServerSentEvents(RestAsync()).ExecuteAsync(context);

        async IAsyncEnumerable<T> RestAsync()
        {
            do
                yield return items.Current;
            while (await items.MoveNextAsync());
        }
    }
}
