using System.Diagnostics;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Anytime.Guidance;

/// <summary>
/// A cost for each edge, from <see cref="Least"/> to <see cref="Most"/>, and the cheapest paths under those costs.
/// Costs are small integers, so paths are found by Dijkstra's algorithm with Dial's queue of buckets.
/// </summary>
internal sealed class EdgeCosts
{
    /// <summary>The cost of a step that hinders nobody.</summary>
    public const int Least = 8;
    public const int Most = Buckets - 1;

    /// <summary>A power of two, so that a cost's bucket is given by its low bits.</summary>
    private const int Buckets = 128;
    private const int BucketMask = Buckets - 1;
    private const int NoEntry = 0;

    /// <summary>How much further from the goal than its start an agent may be pushed and still be guided.</summary>
    private const int Margin = 16 * Least;

    private readonly Map map;

    // By the edge's index in the map's predecessors.
    private readonly byte[] edgeCosts;

    // By vertex, from the latest search.
    private readonly int[] costsToGoal;

    // The queue: a ring of buckets, each the head of a linked list through the entries.
    private readonly int[] buckets = new int[Buckets];
    private readonly (int Vertex, int Next)[] entries;

    public EdgeCosts(Map map)
    {
        this.map = map;
        edgeCosts = new byte[map.Predecessors.Offsets[^1]];
        Array.Fill(edgeCosts, (byte)Least);
        costsToGoal = new int[map.PlaceCount];

        // Each edge makes at most one entry. The goal has another, and the first is not used.
        entries = new (int, int)[edgeCosts.Length + 2];
    }

    public int EdgeCount => edgeCosts.Length;

    public int this[int edge]
    {
        get => edgeCosts[edge];
        set => edgeCosts[edge] = (byte)Math.Clamp(value, Least, Most);
    }

    /// <summary>The index of an edge, or -1 if there is none.</summary>
    public int IndexOf(int from, int to)
    {
        var offsets = map.Predecessors.Offsets;
        var sources = map.Predecessors.Targets;
        for (var edge = offsets[to]; edge < offsets[to + 1]; edge++)
        {
            if (sources[edge] == from)
                return edge;
        }

        return -1;
    }

    /// <summary>
    /// The cost to the goal from every vertex. On a two-way map the search stops at a margin beyond the start, which
    /// spares about half of it, and all vertices further out are given the same cost.
    /// </summary>
    public PackedDistanceTable TableTo(int goal, int start)
    {
        var largestRise = PackedDistanceTable.LargestRise(map, Most);
        var costAtRim = SearchFrom(goal, start, margin: largestRise == Most ? Margin : Time.Never);
        foreach (ref var cost in costsToGoal.AsSpan())
            cost = Math.Min(cost, costAtRim);
        return new(costsToGoal, start, largestRise);
    }

    /// <summary>The vertices of a cheapest path, which must exist. Ties are broken at random.</summary>
    public int[] CheapestPath(int start, int goal, SeededRandom random)
    {
        SearchFrom(goal, start, margin: 0);
        Debug.Assert(costsToGoal[start] < Time.Never, "The goal is in reach.");
        List<int> path = [start];
        var here = start;
        while (here != goal)
        {
            var next = here;
            var ties = 0;
            foreach (var successor in map.Successors[here])
            {
                if (costsToGoal[successor] + edgeCosts[IndexOf(here, successor)] != costsToGoal[here])
                    continue;
                ties++;
                if (random.Next(ties) == 0)
                    next = successor;
            }

            here = next;
            path.Add(here);
        }

        return [.. path];
    }

    /// <summary>
    /// Finds the costs to the goal, of the nearest vertices first, up to a margin above the start's. Returns the cost
    /// at which it stopped, or <see cref="Time.Never"/> if it found them all.
    /// </summary>
    private int SearchFrom(int goal, int start, int margin)
    {
        // The arrays are held in locals so that the loop need not load them again.
        var offsets = map.Predecessors.Offsets;
        var sources = map.Predecessors.Targets;
        var edgeCosts = this.edgeCosts;
        var costsToGoal = this.costsToGoal;
        var buckets = this.buckets;
        var entries = this.entries;
        Array.Fill(costsToGoal, Time.Never);
        Array.Fill(buckets, NoEntry);
        costsToGoal[goal] = 0;
        var newest = 1;
        entries[newest] = (goal, NoEntry);
        buckets[0] = newest;
        var taken = 0;
        for (var cost = 0; taken < newest; cost++)
        {
            if (cost > costsToGoal[start] + margin)
                return cost;
            for (var entry = buckets[cost & BucketMask]; entry != NoEntry; entry = entries[entry].Next)
            {
                taken++;
                var vertex = entries[entry].Vertex;
                if (costsToGoal[vertex] != cost)
                    continue;
                for (int edge = offsets[vertex], end = offsets[vertex + 1]; edge < end; edge++)
                {
                    var source = sources[edge];
                    var costFromSource = cost + edgeCosts[edge];
                    if (costFromSource >= costsToGoal[source])
                        continue;
                    costsToGoal[source] = costFromSource;
                    newest++;
                    entries[newest] = (source, buckets[costFromSource & BucketMask]);
                    buckets[costFromSource & BucketMask] = newest;
                }
            }

            buckets[cost & BucketMask] = NoEntry;
        }

        return Time.Never;
    }
}
