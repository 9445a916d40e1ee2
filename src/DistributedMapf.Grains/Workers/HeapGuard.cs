namespace DistributedMapf.Grains;

/// <summary>
/// Fails one job when the heap is full. Without it the system would kill the silo, and with it the work of every other
/// job. The heap cannot be told apart by job, so the one that has allocated most since it was half full is taken for the
/// cause. Used from one thread at a time.
/// </summary>
/// <param name="limitMegabytes">The most that the heap may hold.</param>
/// <param name="tenants">The stages that may hold memory in this process, closed ones too.</param>
internal sealed class HeapGuard(long limitMegabytes, Func<IEnumerable<LocalStage>> tenants)
{
    private Dictionary<LocalStage, long> allocatedEarlier = [];

    private static long HeapMegabytes => GC.GetTotalMemory(forceFullCollection: false) >> 20;

    /// <summary>Answers whether the heap looked full, which costs a full collection.</summary>
    public bool Review()
    {
        var heap = HeapMegabytes;
        if (heap < limitMegabytes / 2)
            allocatedEarlier = tenants().ToDictionary(stage => stage, stage => stage.Share.AllocatedBytes);
        if (heap < limitMegabytes || !tenants().Any(stage => stage.IsOpen))
            return false;
        GC.Collect();

        // If the greediest is closed already, its memory is about to be free, and no other job need go.
        var greediest = tenants().MaxBy(stage => stage.Share.AllocatedBytes - allocatedEarlier.GetValueOrDefault(stage));
        if (greediest is { IsOpen: true } && HeapMegabytes >= limitMegabytes)
            greediest.Evict(new(JobFailure.OutOfMemory, $"the job outgrew a silo's memory of {limitMegabytes} MB"));
        return true;
    }
}
