namespace DistributedMapf.Grains;

/// <summary>
/// Fails one job when the jobs have filled the heap. Without it the system would kill the silo, and with it the work of
/// every other job. The heap cannot be told apart by job, so the one that has allocated most since it was half full is
/// taken for the cause. None is, if the jobs together have not allocated enough to explain the growth. Used from one
/// thread at a time.
/// </summary>
/// <param name="limitMegabytes">The most that the heap may hold.</param>
/// <param name="stages">The stages that may hold memory in this process, closed ones too.</param>
/// <param name="otherBytes">The memory that is known to be no job's, such as that of requests being read.</param>
internal sealed class HeapGuard(long limitMegabytes, Func<IEnumerable<LocalStage>> stages, Func<long> otherBytes)
{
    private readonly long limit = limitMegabytes << 20;
    private Dictionary<LocalStage, long> allocatedAtHalfFull = [];
    private long heapAtHalfFull;

    private long HeapOfJobs => GC.GetTotalMemory(forceFullCollection: false) - otherBytes();

    /// <summary>
    /// Fails a job if need be. Answers whether the heap looked full, so that it made a full collection.
    /// </summary>
    public bool Review()
    {
        var heap = HeapOfJobs;
        if (heap < limit / 2)
        {
            heapAtHalfFull = Math.Max(heap, 0);
            allocatedAtHalfFull = stages().ToDictionary(stage => stage, stage => stage.Share.AllocatedBytes);
        }

        if (heap < limit || !stages().Any(stage => stage.IsOpen))
            return false;

        // A request that ends during the collection leaves garbage behind, so it still counts.
        var others = otherBytes();
        GC.Collect();
        heap = Math.Min(HeapOfJobs, GC.GetTotalMemory(forceFullCollection: false) - others);
        var allocated = stages().ToDictionary(stage => stage, AllocatedSinceHalfFull);
        var jobsExplainGrowth = allocated.Values.Sum() >= (heap - heapAtHalfFull) / 2;
        if (heap < limit || !jobsExplainGrowth)
            return true;

        // If the stage that has allocated most is closed already, its memory is about to be free, and no other job need
        // go.
        if (allocated.MaxBy(stage => stage.Value).Key is { IsOpen: true } largest)
            largest.Evict(new(JobFailure.OutOfMemory, $"the job outgrew a silo's memory of {limitMegabytes} MB"));
        return true;
    }

    private long AllocatedSinceHalfFull(LocalStage stage) =>
        stage.Share.AllocatedBytes - allocatedAtHalfFull.GetValueOrDefault(stage) + stage.Share.UnchargedBytesAtMost;
}
