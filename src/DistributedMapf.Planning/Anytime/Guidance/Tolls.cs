using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Anytime.Guidance;

/// <summary>A cost for each edge, from <see cref="Free"/> to <see cref="Dearest"/>, and the cheapest ways under those costs.</summary>
internal sealed class Tolls
{
    /// <summary>The cost of a step that hinders nobody.</summary>
    public const int Free = 8;
    public const int Dearest = 127;

    private const int Margin = 16 * Free;

    private readonly Map map;

    // By the edge's index in the map's predecessors.
    private readonly byte[] tolls;
    private readonly int[] costs;

    // Dial's queue: a ring of buckets, each a list through the entries.
    private readonly int[] buckets = new int[Dearest + 1];
    private readonly (int Vertex, int Next)[] entries;

    public Tolls(Map map)
    {
        this.map = map;
        tolls = new byte[map.Predecessors.Offsets[^1]];
        Array.Fill(tolls, (byte)Free);
        costs = new int[map.PlaceCount];
        entries = new (int, int)[tolls.Length + 2];
    }

    public int EdgeCount => tolls.Length;

    public int this[int edge]
    {
        get => tolls[edge];
        set => tolls[edge] = (byte)Math.Clamp(value, Free, Dearest);
    }

    /// <summary>The index of an edge, or -1 if there is none.</summary>
    public int Edge(int from, int to)
    {
        var (offsets, sources) = (map.Predecessors.Offsets, map.Predecessors.Targets);
        for (var edge = offsets[to]; edge < offsets[to + 1]; edge++)
        {
            if (sources[edge] == from)
                return edge;
        }

        return -1;
    }

    /// <summary>On a two-way map the slope is level from a little further out than the start, which spares about half of the search.</summary>
    public Slope SlopeTo(int goal, int start)
    {
        var steepest = Slope.Steepest(map, Dearest);
        var level = Spread(goal, start, beyond: steepest == Dearest ? Margin : Time.Never);
        foreach (ref var cost in costs.AsSpan())
            cost = Math.Min(cost, level);
        return new(costs, start, steepest);
    }

    /// <summary>The vertices of a cheapest way, which must exist.</summary>
    public int[] Way(int start, int goal, SeededRandom random)
    {
        Spread(goal, start, beyond: 0);
        List<int> way = [start];
        for (var here = start; here != goal; way.Add(here))
        {
            var (next, options) = (here, 0);
            foreach (var successor in map.Successors[here])
            {
                if (costs[successor] + tolls[Edge(here, successor)] == costs[here] && random.Next(++options) == 0)
                    next = successor;
            }

            here = next;
        }

        return [.. way];
    }

    /// <summary>Finds the costs to the goal, of the nearest vertices first, up to that far beyond the start's; returns where it stopped.</summary>
    private int Spread(int goal, int start, int beyond)
    {
        var (offsets, sources, tolls, costs, buckets, entries) = (map.Predecessors.Offsets, map.Predecessors.Targets, this.tolls, this.costs, this.buckets, this.entries);
        Array.Fill(costs, Time.Never);
        Array.Clear(buckets);
        (costs[goal], buckets[0], entries[1]) = (0, 1, (goal, 0));
        for (int cost = 0, used = 1, done = 0; done < used; cost++)
        {
            if (cost > costs[start] + beyond)
                return cost;
            for (var entry = buckets[cost & Dearest]; entry != 0; entry = entries[entry].Next, done++)
            {
                var vertex = entries[entry].Vertex;
                if (costs[vertex] != cost)
                    continue;
                for (int edge = offsets[vertex], end = offsets[vertex + 1]; edge < end; edge++)
                {
                    var (source, through) = (sources[edge], cost + tolls[edge]);
                    if (through >= costs[source])
                        continue;
                    (costs[source], entries[++used]) = (through, (source, buckets[through & Dearest]));
                    buckets[through & Dearest] = used;
                }
            }

            buckets[cost & Dearest] = 0;
        }

        return Time.Never;
    }
}
