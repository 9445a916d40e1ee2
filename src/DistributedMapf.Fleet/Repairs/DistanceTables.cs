using System.Buffers;
using System.Collections.Concurrent;
using DistributedMapf.Planning.Anytime.Guidance;
using DistributedMapf.Planning.Distances;

namespace DistributedMapf.Fleet.Repairs;

/// <summary>The distances to the places at which routes end, built on first use. Thread-safe.</summary>
internal sealed class DistanceTables(Map map)
{
    private readonly ConcurrentDictionary<int, PackedDistanceTable> tables = new();

    public Map Map => map;

    public PackedDistanceTable To(int end) => tables.GetOrAdd(end, static (end, map) => Build(map, end), map);

    private static PackedDistanceTable Build(Map map, int end)
    {
        var distances = ArrayPool<int>.Shared.Rent(map.PlaceCount);
        BreadthFirstSearch.Fill(distances.AsSpan(0, map.PlaceCount), map.Predecessors, end);
        var largestRise = PackedDistanceTable.LargestRise(map, mostEdgeCost: 1);
        var table = new PackedDistanceTable(distances.AsSpan(0, map.PlaceCount), start: end, largestRise);
        ArrayPool<int>.Shared.Return(distances);
        return table;
    }
}
