using DistributedMapf.Planning.Covering;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>The leaves of a tree for two agents. Every way for the two to pass each other obeys some leaf.</summary>
/// <param name="States">For each leaf, the state of each agent.</param>
/// <param name="Solution">Routes for the first leaf that do not collide; null if the search found none.</param>
internal sealed record PairLeaves(
    (ContinuousAgent First, ContinuousAgent Second)[] States,
    (Route First, Route Second)? Solution)
{
    private const int BytesOfRecord = 100;
    private const int BytesPerLeaf = 16;

    public long Bytes
    {
        get
        {
            var routeBytes = Solution is var (first, second) ? first.Bytes + second.Bytes : 0;
            return BytesOfRecord + ((long)BytesPerLeaf * States.Length) + routeBytes;
        }
    }

    /// <summary>What the two must cost, by the leaves' present bounds, which may have risen since the search.</summary>
    public CostPair[] Options()
    {
        var options = new CostPair[States.Length];
        var count = 0;
        foreach (var (first, second) in States)
        {
            if (first.Bound >= Ticks.Never || second.Bound >= Ticks.Never)
                continue;
            options[count] = new(first.Bound, second.Bound);
            count++;
        }

        return CostPair.ParetoFront(options.AsSpan(0, count));
    }
}
