namespace DistributedMapf.Planning.Search;

/// <summary>
/// What one job holds in this process, against its limit. Thread-safe. There are two measures, and each can be too
/// high: charges are estimates that miss some of what the collector frees, and the heap's size includes other jobs.
/// So the budget is spent only when both pass the limit.
/// </summary>
internal sealed class MemoryBudget(long limit)
{
    private long charged;

    public long Limit => limit;

    public bool IsSpent => Volatile.Read(ref charged) > limit && GC.GetTotalMemory(forceFullCollection: false) > limit;

    public static MemoryBudget For(SolveOptions options) =>
        new(options.MemoryLimit ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);

    /// <summary>A negative amount gives memory back.</summary>
    public void Charge(long bytes) => Interlocked.Add(ref charged, bytes);
}
