using Microsoft.AspNetCore.Http;

namespace DistributedMapf.Silo;

/// <summary>Answers with server-sent events, until they end, the caller leaves or the silo begins to stop.</summary>
internal static class EventStream
{
    public const string ContentType = "text/event-stream";

    /// <summary>The first item is awaited before the headers go out, so that an error still has its status.</summary>
    public static async Task SendAsync<T>(HttpContext context, Func<CancellationToken, IAsyncEnumerable<T>> watch)
    {
        using var end = LongPolling.UntilAbortOrShutdown(context);
        await using var items = watch(end.Token).GetAsyncEnumerator(end.Token);
        await items.MoveNextAsync();
        await TypedResults.ServerSentEvents(FromCurrentOnAsync()).ExecuteAsync(context);

        async IAsyncEnumerable<T> FromCurrentOnAsync()
        {
            yield return items.Current;
            while (await items.MoveNextAsync())
                yield return items.Current;
        }
    }
}
