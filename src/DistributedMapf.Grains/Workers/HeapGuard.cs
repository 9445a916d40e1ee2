namespace DistributedMapf.Grains;

/// <summary>
/// Fails one job when the jobs have filled the heap. Without it the system would kill the silo, and with it the work of
/// every other job. The heap cannot be told apart by job, so the one that has allocated most since it was half full is
/// taken for the cause. None is, if the jobs together have not allocated enough to explain the growth. Used from one
/// thread at a time.
/// </summary>
/// <param name="limitMegabytes">The most that the heap may hold.</param>
/// <param name="tenants">The stages that may hold memory in this process, closed ones too.</param>
/// <param name="otherBytes">The memory that is known to be no job's, such as that of requests being read.</param>
internal sealed class HeapGuard(long limitMegabytes, Func<IEnumerable<LocalStage>> tenants, Func<long> otherBytes)
{
    private readonly long limit = limitMegabytes << 20;
    private Dictionary<LocalStage, long> allocatedEarlier = [];
    private long heapEarlier;

    private long HeapOfJobs => GC.GetTotalMemory(forceFullCollection: false) - otherBytes();

    /// <summary>Answers whether the heap looked full, which costs a full collection.</summary>
    public bool Review()
    {
        var heap = HeapOfJobs;
        if (heap < limit / 2)
        {
            heapEarlier = Math.Max(heap, 0);
            allocatedEarlier = tenants().ToDictionary(stage => stage, stage => stage.Share.AllocatedBytes);
        }

        if (heap < limit || !tenants().Any(stage => stage.IsOpen))
            return false;

        // A request that ends during the collection leaves garbage behind, so it still counts.
        var others = otherBytes();
        GC.Collect();
        heap = Math.Min(HeapOfJobs, GC.GetTotalMemory(forceFullCollection: false) - others);
        var allocated = tenants().ToDictionary(stage => stage, AllocatedSinceHalfFull);
        if (heap < limit || allocated.Values.Sum() < (heap - heapEarlier) / 2)
            return true;

        // If the greediest is closed already, its memory is about to be free, and no other job need go.
        if (allocated.MaxBy(stage => stage.Value).Key is { IsOpen: true } greediest)
            greediest.Evict(new(JobFailure.OutOfMemory, $"the job outgrew a silo's memory of {limitMegabytes} MB"));
        return true;
    }

    private long AllocatedSinceHalfFull(LocalStage stage) =>
        stage.Share.AllocatedBytes - allocatedEarlier.GetValueOrDefault(stage) + stage.Share.UnchargedBytesAtMost;
}
