namespace DistributedMapf.Grains;

/// <summary>What one job has used of a silo. Thread-safe, but for <see cref="Served"/>.</summary>
internal sealed class ComputeShare
{
    /// <summary>What all shares of this process have been charged for.</summary>
    private static long chargedInAll;

    private readonly Lock gate = new();

    /// <summary>For each work item under way, the value of <see cref="Uncharged"/> at its start.</summary>
    private readonly List<long> underWay = [];
    private long allocated;

    /// <summary>Its compute time, plus what it was deemed to have had while idle. Guarded by the pool's lock.</summary>
    public TimeSpan Served { get; set; }

    /// <summary>What its finished work items have allocated.</summary>
    public long AllocatedBytes => Interlocked.Read(ref allocated);

    /// <summary>
    /// The most that its items under way can have allocated. Only a thread itself can read its count, so this is all
    /// that the process has allocated since they began and that nobody has been charged for.
    /// </summary>
    public long UnchargedBytesAtMost
    {
        get
        {
            lock (gate)
                return underWay.Count == 0 ? 0 : Math.Max(0, Uncharged - underWay.Min());
        }
    }

    private static long Uncharged => GC.GetTotalAllocatedBytes() - Interlocked.Read(ref chargedInAll);

    public void Charge(long bytes)
    {
        Interlocked.Add(ref allocated, bytes);
        Interlocked.Add(ref chargedInAll, bytes);
    }

    /// <summary>Does a work item on this thread, and charges what it allocates.</summary>
    public void Run(Action work)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var start = Uncharged;
        lock (gate)
            underWay.Add(start);
        try
        {
            work();
        }
        finally
        {
            Charge(GC.GetAllocatedBytesForCurrentThread() - before);
            lock (gate)
                underWay.Remove(start);
        }
    }
}
