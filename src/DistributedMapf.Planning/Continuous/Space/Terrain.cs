namespace DistributedMapf.Planning.Continuous;

/// <summary>What the workers of one process share, each part built on first use: the moves, and each agent's distances to its goal.</summary>
internal sealed class Terrain(Problem problem, Motion motion)
{
    private const int MostBuckets = 1024;

    private readonly long[]?[] distances = new long[problem.Goals.Length][];
    private readonly Lock building = new();
    private MoveGraph? graph;

    public Problem Problem => problem;

    public MoveGraph GraphFor(Meter meter)
    {
        lock (building)
            return graph ??= new(problem.Map, motion, meter);
    }

    /// <summary>For each vertex, the least time to the agent's goal; <see cref="Ticks.Never"/> where there is no way.</summary>
    public long[] DistancesOf(int agent, Meter meter)
    {
        if (Volatile.Read(ref distances[agent]) is { } known)
            return known;
        var table = Measure(GraphFor(meter), problem.Goals[agent], meter);
        if (Interlocked.CompareExchange(ref distances[agent], table, null) is { } earlier)
            return earlier;
        meter.Charge(sizeof(long) * (long)table.Length);
        return table;
    }

    /// <summary>Dijkstra's search on a ring of buckets. Within a bucket the order is free, and a vertex that improves is simply queued again.</summary>
    private long[] Measure(MoveGraph moves, int goal, Meter meter)
    {
        var (offsets, arcs, durations) = (moves.InOffsets, moves.InArcs, moves.Durations);
        var table = GC.AllocateUninitializedArray<long>(moves.Points.Length);
        Array.Fill(table, Ticks.Never);
        var shift = (int)long.Log2(Math.Max(1, Math.Max(moves.Shortest, moves.Longest / MostBuckets)));
        var buckets = new List<(int Vertex, long Distance)>[System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(moves.Longest >> shift) + 2)];
        for (var bucket = 0; bucket < buckets.Length; bucket++)
            buckets[bucket] = [];
        buckets[0].Add((goal, table[goal] = 0));
        for (var (turn, queued) = (0L, 1); queued > 0; turn++)
        {
            var bucket = buckets[turn & (buckets.Length - 1)];
            for (var index = 0; index < bucket.Count; index++, queued--)
            {
                var (vertex, distance) = bucket[index];
                if (distance != table[vertex])
                    continue;
                if (distance > Ticks.Never / 8 / distances.Length)
                    throw new InputException($"the routes on this map are too long to add up: over {Ticks.ToUnits(distance):0} for each of {distances.Length} agents; use larger units");
                foreach (var (source, shape) in arcs.AsSpan(offsets[vertex] + 1, offsets[vertex + 1] - offsets[vertex] - 1))
                {
                    var through = distance + durations[shape];
                    if (through >= table[source])
                        continue;
                    buckets[(through >> shift) & (buckets.Length - 1)].Add((source, table[source] = through));
                    queued++;
                }
            }

            bucket.Clear();
            meter.Poll();
        }

        return table;
    }
}
