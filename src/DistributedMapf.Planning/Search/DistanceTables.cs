namespace DistributedMapf.Planning.Search;

/// <summary>
/// Each agent's distance to its goal from every vertex, built on first use and shared by a process's workers.
/// Distances saturate at <see cref="Farthest"/>, which keeps them admissible and consistent in two bytes.
/// </summary>
internal sealed class DistanceTables(Problem problem, MemoryBudget memory)
{
    public const ushort Unreachable = ushort.MaxValue;
    private const ushort Farthest = Unreachable - 1;

    private readonly ushort[]?[] tables = new ushort[problem.Goals.Length][];
    private int claimed;

    public ushort[] this[int agent] => Volatile.Read(ref tables[agent]) ?? Build(agent);

    /// <summary>Builds one table that no other thread has claimed, from the last agent down to meet the search; false when none is left.</summary>
    public bool BuildNext()
    {
        if (Volatile.Read(ref claimed) >= tables.Length)
            return false;
        var agent = tables.Length - Interlocked.Increment(ref claimed);
        if (agent >= 0)
            _ = this[agent];
        return true;
    }

    private ushort[] Build(int agent)
    {
        var (offsets, sources) = (problem.Map.Predecessors.Offsets, problem.Map.Predecessors.Targets);
        var distances = GC.AllocateUninitializedArray<ushort>(problem.Map.PlaceCount);
        distances.AsSpan().Fill(Unreachable);
        var queue = System.Buffers.ArrayPool<int>.Shared.Rent(distances.Length);
        queue[0] = problem.Goals[agent];
        distances[queue[0]] = 0;
        for (int head = 0, tail = 1; head < tail; head++)
        {
            var vertex = queue[head];
            var next = (ushort)Math.Min(distances[vertex] + 1, Farthest);
            for (int edge = offsets[vertex], end = offsets[vertex + 1]; edge < end; edge++)
            {
                var source = sources[edge];
                if (distances[source] != Unreachable)
                    continue;
                distances[source] = next;
                queue[tail++] = source;
            }
        }

        System.Buffers.ArrayPool<int>.Shared.Return(queue);
        if (Interlocked.CompareExchange(ref tables[agent], distances, null) is { } earlier)
            return earlier;
        memory.Charge(sizeof(ushort) * (long)distances.Length);
        return distances;
    }
}
