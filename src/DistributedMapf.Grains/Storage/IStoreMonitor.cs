namespace DistributedMapf.Grains;

/// <summary>What may be stored. Each value is the percentage of the store's memory up to which it may, so running executions have the last tenth to themselves.</summary>
internal enum StoreUse
{
    NewJob = 60,

    /// <summary>A checkpoint or a result of a job that has been accepted, or a request that is stored in chunks.</summary>
    LargeRecord = 80,
    NewExecution = 90,
}

/// <summary>What is known of the store's room and safety.</summary>
internal interface IStoreMonitor
{
    /// <summary>The settings with which the store can lose what it has acknowledged, and whether it is filling up.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>Why there is no room for that many more bytes; null if there is.</summary>
    /// <exception cref="StoreException">The store does not answer.</exception>
    Task<string?> WhyNoRoomAsync(StoreUse use, long bytes);
}

/// <summary>A store in the silos' own memory, which has no settings and no limit of its own.</summary>
internal sealed class MemoryStoreMonitor : IStoreMonitor
{
    public IReadOnlyList<string> Warnings => [];

    public Task<string?> WhyNoRoomAsync(StoreUse use, long bytes) => Task.FromResult<string?>(null);
}

internal static class StoreRoom
{
    /// <exception cref="RefusalException">There is no room.</exception>
    public static async Task RefuseUnlessRoomAsync(this IStoreMonitor store, StoreUse use, long bytes)
    {
        if (await store.WhyNoRoomAsync(use, bytes) is { } cause)
            throw new RefusalException(Refusal.QueueFull, cause);
    }

    /// <summary>Stores a new request. Others may have taken the room meanwhile, and it is then refused as if there had been none.</summary>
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
