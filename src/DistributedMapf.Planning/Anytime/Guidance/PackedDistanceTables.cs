using DistributedMapf.Planning.Distances;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Anytime.Guidance;

/// <summary>Each agent's packed table of distances in steps.</summary>
internal sealed class PackedDistanceTables(Problem problem, MemoryBudget memory, TimeProvider? time = null)
    : AgentTables<PackedDistanceTable>(problem, memory, time ?? TimeProvider.System)
{
    private int LargestRise => PackedDistanceTable.LargestRise(Problem.Map, mostEdgeCost: 1);

    /// <summary>
    /// A lower bound on the sum of costs that builds no table. It rises to the sum of the distances as they are built.
    /// </summary>
    public long LowerBound()
    {
        var sum = 0L;
        for (var agent = 0; agent < Problem.Starts.Length; agent++)
        {
            var isKnown = Has(agent) && this[agent].AtStart != Time.Never;
            sum += isKnown ? this[agent].AtStart : LeastDistance(agent);
        }

        return sum;
    }

    protected override (PackedDistanceTable Table, long Bytes) Build(int agent)
    {
        var table = BeginLazily(agent, onlyRises: true) is { } lazy ? Around(lazy, agent) : BuildWhole(agent);
        return (table, table.Bytes);
    }

    private PackedDistanceTable Around(LazyDistances lazy, int agent)
    {
        return new(lazy, LargestRise, questions: Problem.Map.PlaceCount, Replacement);

        PackedDistanceTable Replacement()
        {
            var whole = BuildWhole(agent);
            Memory.Charge(whole.Bytes - lazy.Bytes);
            return whole;
        }
    }

    private PackedDistanceTable BuildWhole(int agent) =>
        PackedDistanceTable.InSteps(Problem.Map, Problem.Starts[agent], Problem.Goals[agent]);
}
