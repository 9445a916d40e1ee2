namespace DistributedMapf.Grains;

/// <summary>
/// Turns a lack of room into a refusal for a new request, and into a failed write for an accepted one.
/// </summary>
internal static class StoreMonitorExtensions
{
    /// <exception cref="RefusalException">There is no room.</exception>
    public static async Task RefuseUnlessRoomAsync(this IStoreMonitor store, StoreUse use, long bytes)
    {
        if (await store.WhyNoRoomAsync(use, bytes) is { } cause)
            throw new RefusalException(Refusal.QueueFull, cause);
    }

    /// <summary>
    /// Stores a new request. Others may have taken the room meanwhile, and it is then refused as if there had been
    /// none.
    /// </summary>
    public static async Task WriteRequestAsync<T>(this Stored<T> record, byte[] request)
        where T : class
    {
        try
        {
            await record.WriteBytesAsync(request);
        }
        catch (StoreFullException full)
        {
            throw new RefusalException(Refusal.QueueFull, full.Message);
        }
    }

    /// <exception cref="StoreFullException">There is no room.</exception>
    public static async Task RequireRoomAsync(this IStoreMonitor store, StoreUse use, long bytes)
    {
        if (await store.WhyNoRoomAsync(use, bytes) is { } cause)
            throw new StoreFullException(cause);
    }
}
