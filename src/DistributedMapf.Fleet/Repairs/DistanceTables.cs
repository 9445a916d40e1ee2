using System.Collections.Concurrent;
using DistributedMapf.Planning.Anytime.Guidance;

namespace DistributedMapf.Fleet.Repairs;

/// <summary>The distances to the places at which routes end, built on first use. Thread-safe.</summary>
internal sealed class DistanceTables(Map map)
{
    private readonly ConcurrentDictionary<int, PackedDistanceTable> tables = new();

    public Map Map => map;

    public PackedDistanceTable To(int end) =>
        tables.GetOrAdd(end, static (end, map) => PackedDistanceTable.InSteps(map, start: end, goal: end), map);
}
