using System.Buffers;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Anytime.Guidance;

/// <summary>Each agent's packed table of distances in steps, found by breadth-first search from its goal.</summary>
internal sealed class PackedDistanceTables(Problem problem, MemoryBudget memory, TimeProvider? time = null)
    : AgentTables<PackedDistanceTable>(problem.Goals.Length, memory, time ?? TimeProvider.System)
{
    protected override (PackedDistanceTable Table, long Bytes) Build(int agent)
    {
        var places = problem.Map.PlaceCount;
        var predecessors = problem.Map.Predecessors;
        var scratch = ArrayPool<int>.Shared.Rent(2 * places);
        var distances = scratch.AsSpan(0, places);
        var queue = scratch.AsSpan(places, places);
        var goal = problem.Goals[agent];
        distances.Fill(Time.Never);
        distances[goal] = 0;
        queue[0] = goal;
        for (int head = 0, tail = 1; head < tail; head++)
        {
            var further = distances[queue[head]] + 1;
            foreach (var source in predecessors[queue[head]])
            {
                if (distances[source] != Time.Never)
                    continue;
                distances[source] = further;
                queue[tail++] = source;
            }
        }

        var table = new PackedDistanceTable(
            distances, problem.Starts[agent], PackedDistanceTable.LargestRise(problem.Map, mostEdgeCost: 1));
        ArrayPool<int>.Shared.Return(scratch);
        return (table, table.Bytes);
    }
}
