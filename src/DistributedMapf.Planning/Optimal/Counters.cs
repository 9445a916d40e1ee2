namespace DistributedMapf.Planning.Optimal;

/// <summary>A count for each <see cref="Counter"/>.</summary>
internal sealed class Counters
{
    // In the order of Counter. Reflection would find the names too, at a cost in start-up time.
    private static readonly string[] Names =
    [
        "expanded", "generated", "plainSplits", "targetSplits", "corridorSplits", "pseudoCorridorSplits",
        "corridorTargetSplits", "rectangleSplits", "mutexSplits", "ringSplits", "cardinalSplits", "bypasses",
        "lookaheads", "heuristicRaises", "pairSolves", "pairMemoHits", "pathSearches", "mdds", "dodges", "groupMerges",
        "jointSearches", "focalNodes", "estimateNodes", "cleanupNodes",
    ];

    public long[] Values { get; } = new long[Names.Length];

    public ref long this[Counter counter] => ref Values[(int)counter];

    public void Add(ReadOnlySpan<long> values)
    {
        for (var index = 0; index < values.Length; index++)
            Values[index] += values[index];
    }

    public Counters Plus(Counters? other)
    {
        var sum = new Counters();
        sum.Add(Values);
        sum.Add(other?.Values);
        return sum;
    }

    public Dictionary<string, long> ByName()
    {
        Dictionary<string, long> byName = [];
        for (var index = 0; index < Names.Length; index++)
            byName[Names[index]] = Values[index];
        return byName;
    }
}
