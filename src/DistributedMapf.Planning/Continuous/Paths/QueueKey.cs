namespace DistributedMapf.Planning.Continuous;

/// <summary>A place in a queue: the least estimate first, and among those the least tie-breaker.</summary>
internal readonly record struct QueueKey(long Estimate, long TieBreaker) : IComparable<QueueKey>
{
    public int CompareTo(QueueKey other) =>
        Estimate != other.Estimate ? Estimate.CompareTo(other.Estimate) : TieBreaker.CompareTo(other.TieBreaker);
}
