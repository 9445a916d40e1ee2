using System.Buffers;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Anytime.Guidance;

/// <summary>Each agent's <see cref="Slope"/> of plain distances.</summary>
internal sealed class Slopes(Problem problem, MemoryBudget memory) : AgentTables<Slope>(problem.Goals.Length, memory)
{
    protected override (Slope Table, long Bytes) Build(int agent)
    {
        var (count, predecessors) = (problem.Map.PlaceCount, problem.Map.Predecessors);
        var scratch = ArrayPool<int>.Shared.Rent(2 * count);
        var distances = scratch.AsSpan(0, count);
        var queue = scratch.AsSpan(count, count);
        distances.Fill(Time.Never);
        distances[queue[0] = problem.Goals[agent]] = 0;
        for (int head = 0, tail = 1; head < tail; head++)
        {
            var further = distances[queue[head]] + 1;
            foreach (var source in predecessors[queue[head]])
            {
                if (distances[source] == Time.Never)
                    distances[queue[tail++] = source] = further;
            }
        }

        var slope = new Slope(distances, problem.Starts[agent], Slope.Steepest(problem.Map, dearestEdge: 1));
        ArrayPool<int>.Shared.Return(scratch);
        return (slope, slope.Bytes);
    }
}
