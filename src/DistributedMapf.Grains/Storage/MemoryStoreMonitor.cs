namespace DistributedMapf.Grains;

/// <summary>A store in the silos' own memory, which has no settings and no limit of its own.</summary>
internal sealed class MemoryStoreMonitor : IStoreMonitor
{
    public IReadOnlyList<string> Warnings => [];

    public Task<string?> WhyNoRoomAsync(StoreUse use, long bytes) => Task.FromResult<string?>(null);
}
