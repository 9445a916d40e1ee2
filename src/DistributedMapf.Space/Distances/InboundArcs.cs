using System.Numerics;

namespace DistributedMapf.Space;

/// <summary>The far end of a move, and its shape. All moves of one shape have one cost, so a grid needs few.</summary>
internal readonly record struct Arc(int Vertex, int Shape);

/// <summary>
/// A graph as the arcs that enter each vertex, from which the distances to a goal are found. Immutable.
/// </summary>
internal sealed class InboundArcs
{
    private const int MostBuckets = 1024;

    private readonly int[] offsets;
    private readonly Arc[] arcs;
    private readonly long[] costs;
    private readonly int waits;

    /// <summary>A distance shifted right by this is the number of its bucket.</summary>
    private readonly int bucketShift;

    /// <summary>A power of two, and enough that no arc leads all the way round the ring of buckets.</summary>
    private readonly int bucketCount;

    /// <param name="offsets">
    /// The arcs into vertex v are those from <c>offsets[v]</c> up to <c>offsets[v + 1]</c>.
    /// </param>
    /// <param name="arcs">Each names the vertex that it comes from.</param>
    /// <param name="costs">By shape. None is negative.</param>
    /// <param name="beginsWithWait">Whether each vertex's first arc is a wait, of shape 0, which is skipped.</param>
    public InboundArcs(int[] offsets, Arc[] arcs, long[] costs, bool beginsWithWait)
    {
        this.offsets = offsets;
        this.arcs = arcs;
        this.costs = costs;
        waits = beginsWithWait ? 1 : 0;
        var cheapest = long.MaxValue;
        var dearest = 1L;
        foreach (var cost in costs.AsSpan(waits))
        {
            cheapest = Math.Min(cheapest, cost);
            dearest = Math.Max(dearest, cost);
        }

        var bucketWidth = Math.Clamp(Math.Max(cheapest, dearest / MostBuckets), 1, dearest);
        bucketShift = (int)long.Log2(bucketWidth);
        bucketCount = (int)BitOperations.RoundUpToPowerOf2((uint)(dearest >> bucketShift) + 2);
    }

    /// <summary>
    /// For each vertex, the least cost to the goal, or <see cref="Ticks.Never"/>. This is Dijkstra's search on a ring
    /// of buckets (Dial 1969). Within a bucket the order is free, and a vertex that improves is simply queued again.
    /// </summary>
    /// <param name="goal">Where the cost is 0.</param>
    /// <param name="isTerminal">If given, marks the vertices that no way passes through.</param>
    /// <param name="progress">Is told the greatest distance so far after each bucket. It may throw to give up.</param>
    public long[] DistancesTo(int goal, bool[]? isTerminal, Action<long> progress)
    {
        var distances = GC.AllocateUninitializedArray<long>(offsets.Length - 1);
        Array.Fill(distances, Ticks.Never);
        var buckets = new List<(int Vertex, long Distance)>[bucketCount];
        for (var index = 0; index < buckets.Length; index++)
            buckets[index] = [];

        // The inner loop is quicker with these in locals.
        var shapeCosts = costs;
        var shift = bucketShift;
        var mask = bucketCount - 1;

        distances[goal] = 0;
        buckets[0].Add((goal, 0));
        var queued = 1;
        var farthest = 0L;
        for (var number = 0L; queued > 0; number++)
        {
            var bucket = buckets[number & mask];
            for (var index = 0; index < bucket.Count; index++)
            {
                queued--;
                var (vertex, distance) = bucket[index];
                var isStale = distance != distances[vertex];
                if (isStale || (isTerminal is not null && isTerminal[vertex] && vertex != goal))
                    continue;
                farthest = Math.Max(farthest, distance);
                var first = offsets[vertex] + waits;
                foreach (var (source, shape) in arcs.AsSpan(first, offsets[vertex + 1] - first))
                {
                    var through = distance + shapeCosts[shape];
                    if (through >= distances[source])
                        continue;
                    distances[source] = through;
                    buckets[(through >> shift) & mask].Add((source, through));
                    queued++;
                }
            }

            bucket.Clear();
            progress(farthest);
        }

        return distances;
    }
}
