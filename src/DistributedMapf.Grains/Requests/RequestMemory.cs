namespace DistributedMapf.Grains;

/// <summary>
/// The account of the memory that a silo spends on other things than computing. Requests that are being read share a
/// third of its memory, and get none that the heap does not have, so no upload can take a running job's. Thread-safe.
/// </summary>
internal sealed class RequestMemory(JobSettings settings, TimeProvider time)
{
    /// <summary>A request that needs no more than this is always read, so large ones cannot shut it out.</summary>
    private const long SmallBytes = 1 << 20;

    /// <summary>The least time between two collections that are made to find room.</summary>
    private static readonly TimeSpan CollectionInterval = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private long reserved;
    private long held;
    private long? lastCollection;

    /// <summary>The most that all requests together, and so any one of them, may take.</summary>
    public long Budget => Limit / 3;

    /// <summary>The memory that is no job's doing.</summary>
    public long InUse => Interlocked.Read(ref reserved) + Interlocked.Read(ref held);

    private long Limit => settings.MemoryMegabytes << 20;

    public Reservation Reserve() => new(this);

    /// <summary>
    /// Counts memory that cannot be refused, such as a running execution's graph, until it is disposed of.
    /// </summary>
    public Holding Hold(long bytes)
    {
        var holding = new Holding(this);
        holding.Add(bytes);
        return holding;
    }

    private bool HeapHasRoomFor(long bytes)
    {
        if (Fits())
            return true;
        if (!TryClaimCollection())
            return false;
        GC.Collect();
        return Fits();

        bool Fits() => GC.GetTotalMemory(forceFullCollection: false) + bytes <= Limit;
    }

    /// <summary>True for one caller in each <see cref="CollectionInterval"/>.</summary>
    private bool TryClaimCollection()
    {
        lock (gate)
        {
            if (lastCollection is { } last && time.GetElapsedTime(last) < CollectionInterval)
                return false;
            lastCollection = time.GetTimestamp();
            return true;
        }
    }

    /// <summary>What one request has been granted. Used by one thread at a time.</summary>
    internal sealed class Reservation(RequestMemory memory) : IDisposable
    {
        public long Bytes { get; private set; }

        /// <summary>
        /// Grows to a size, unless that would bring all requests together past a share of the budget.
        /// </summary>
        public bool TryGrowTo(long bytes, double share = 1)
        {
            var more = bytes - Bytes;
            if (more <= 0)
                return true;
            var isLarge = bytes > SmallBytes;
            if (isLarge && !memory.HeapHasRoomFor(more))
                return false;
            lock (memory.gate)
            {
                if (isLarge && memory.reserved + more > share * memory.Budget)
                    return false;
                memory.reserved += more;
            }

            Bytes = bytes;
            return true;
        }

        public void ShrinkTo(long bytes)
        {
            var less = Math.Max(0, Bytes - bytes);
            lock (memory.gate)
                memory.reserved -= less;
            Bytes -= less;
        }

        public void Dispose() => ShrinkTo(0);
    }

    /// <summary>Memory that is counted, but is outside the budget. Thread-safe.</summary>
    internal sealed class Holding(RequestMemory memory) : IDisposable
    {
        private long bytes;

        public void Add(long more)
        {
            Interlocked.Add(ref bytes, more);
            Interlocked.Add(ref memory.held, more);
        }

        public void Dispose() => Interlocked.Add(ref memory.held, -Interlocked.Exchange(ref bytes, 0));
    }
}
