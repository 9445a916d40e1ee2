namespace DistributedMapf.Planning.Covering;

/// <summary>A cost for each of two agents.</summary>
internal readonly record struct CostPair(long First, long Second)
{
    public long Sum => First + Second;

    /// <summary>
    /// The pairs that remain when each one that is no cheaper than another for both agents is dropped, by rising sum.
    /// </summary>
    /// <param name="pairs">Used as scratch space.</param>
    public static CostPair[] ParetoFront(Span<CostPair> pairs)
    {
        pairs.Sort(static (one, other) => one.Sum.CompareTo(other.Sum));
        var kept = 0;
        foreach (var pair in pairs)
        {
            if (pair.IsDominatedBy(pairs[..kept]))
                continue;
            pairs[kept] = pair;
            kept++;
        }

        return pairs[..kept].ToArray();
    }

    /// <summary>What must be added to two costs for each to reach its part of this pair.</summary>
    public long Shortfall(long first, long second) => Math.Max(0, First - first) + Math.Max(0, Second - second);

    private bool IsDominatedBy(ReadOnlySpan<CostPair> others)
    {
        foreach (var other in others)
        {
            if (other.First <= First && other.Second <= Second)
                return true;
        }

        return false;
    }
}
