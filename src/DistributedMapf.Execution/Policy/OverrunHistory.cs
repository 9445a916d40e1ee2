namespace DistributedMapf.Execution;

/// <summary>
/// What is remembered of one robot's overruns. A robot that overran is put back, so a late copy of a report that it made
/// beyond its clearance would free the places where it now stands. Such a copy looks like a true report, unless reports
/// name their epoch. The default value is that of a robot that has never overrun.
/// </summary>
/// <param name="Epoch">How many of its overruns have been cleared.</param>
/// <param name="FirstDoubted">The first index that it may have reported beyond its clearance.</param>
/// <param name="LastDoubted">The last such index.</param>
/// <param name="Unconfirmed">The furthest of those indices that it has reported again with no epoch, or 0.</param>
internal readonly record struct OverrunHistory(int Epoch, int FirstDoubted, int LastDoubted, int Unconfirmed)
{
    /// <summary>Whether a report may be a late copy. An epoch that was never given counts as none.</summary>
    public bool Doubts(int index, int? epoch) => epoch != Epoch && index >= FirstDoubted && index <= LastDoubted;

    /// <summary>Doubts a further range of indices. The old range is dropped once the robot is known to be past it.</summary>
    public OverrunHistory Doubting(int first, int last, int reached) => reached >= LastDoubted
        ? this with { FirstDoubted = first, LastDoubted = last }
        : this with { FirstDoubted = Math.Min(first, FirstDoubted), LastDoubted = Math.Max(last, LastDoubted) };

    /// <summary>Adds what another leader knew of the same robot.</summary>
    public OverrunHistory Including(OverrunHistory other, int reached)
    {
        var later = this with { Epoch = Math.Max(Epoch, other.Epoch) };
        return other.LastDoubted > reached ? later.Doubting(other.FirstDoubted, other.LastDoubted, reached) : later;
    }

    public OverrunHistory NextEpoch() => this with { Epoch = Epoch + 1, Unconfirmed = 0 };
}
