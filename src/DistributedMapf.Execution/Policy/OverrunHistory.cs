namespace DistributedMapf.Execution;

/// <summary>
/// What is remembered of one robot's overruns. A robot that overran is put back, so a late copy of a report that it
/// made beyond its clearance would free the places where it now stands. Such a copy looks like a true report, unless
/// reports name their epoch; so a report of such an index with no epoch is <em>doubted</em>.
/// The default value is that of a robot that has never overrun. The names of the properties are stored.
/// </summary>
/// <param name="Epoch">How many of its overruns have been cleared.</param>
/// <param name="FirstDoubted">The first index that it may have reported beyond its clearance.</param>
/// <param name="LastDoubted">The last such index.</param>
/// <param name="Unconfirmed">The furthest of those indices that it has reported again with no epoch, or 0.</param>
internal readonly record struct OverrunHistory(int Epoch, int FirstDoubted, int LastDoubted, int Unconfirmed)
{
    /// <summary>Whether a report may be a late copy. An epoch that was never given out counts as none.</summary>
    public bool Doubts(int index, int? epoch) => epoch != Epoch && index >= FirstDoubted && index <= LastDoubted;

    /// <summary>
    /// Doubts a further range of indices. The old range is dropped once the robot is known to be past it.
    /// </summary>
    public OverrunHistory Doubting(int first, int last, int reached)
    {
        if (reached >= LastDoubted)
            return this with { FirstDoubted = first, LastDoubted = last };
        return this with { FirstDoubted = Math.Min(first, FirstDoubted), LastDoubted = Math.Max(last, LastDoubted) };
    }

    /// <summary>Merges in another history of the same robot, which is known to have reached the given index.</summary>
    public OverrunHistory MergedWith(OverrunHistory other, int reached)
    {
        var merged = this with { Epoch = Math.Max(Epoch, other.Epoch) };
        return other.LastDoubted > reached ? merged.Doubting(other.FirstDoubted, other.LastDoubted, reached) : merged;
    }

    /// <summary>The history once an overrun has been cleared.</summary>
    public OverrunHistory NextEpoch() => this with { Epoch = Epoch + 1, Unconfirmed = 0 };
}
