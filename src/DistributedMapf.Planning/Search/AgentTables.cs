namespace DistributedMapf.Planning.Search;

/// <summary>A table for each agent, built on first use and shared by a process's workers.</summary>
internal abstract class AgentTables<T>(int agents, MemoryBudget memory, TimeProvider time)
    where T : class
{
    private readonly T?[] tables = new T[agents];
    private int claimed;

    public T this[int agent] => Volatile.Read(ref tables[agent]) ?? BuildAndStore(agent);

    public bool Has(int agent) => Volatile.Read(ref tables[agent]) is not null;

    /// <summary>
    /// Spends a slice of time on building tables that no other thread has claimed; true once none is left. It goes from
    /// the last agent down, so that it meets a search that needs them from the first agent up.
    /// </summary>
    public bool BuildFor(TimeSpan slice)
    {
        var startedAt = time.GetTimestamp();
        while (time.GetElapsedTime(startedAt) < slice)
        {
            var agent = tables.Length - Interlocked.Increment(ref claimed);
            if (agent < 0)
                return true;
            _ = this[agent];
        }

        return false;
    }

    protected abstract (T Table, long Bytes) Build(int agent);

    /// <summary>Two threads may build the same table at once. The first to finish stores its own for both.</summary>
    private T BuildAndStore(int agent)
    {
        var (table, bytes) = Build(agent);
        if (Interlocked.CompareExchange(ref tables[agent], table, null) is { } earlier)
            return earlier;
        memory.Charge(bytes);
        return table;
    }
}
