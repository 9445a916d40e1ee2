namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// What the continuous searches count. Checkpoints store counts by these numbers, so new ones go last.
/// </summary>
internal enum ContinuousCounter
{
    Expanded,
    Generated,
    TargetSplits,
    MutexSplits,
    Bypasses,
    PairSolves,
    PairMemoHits,
    PathSearches,
    GroupMerges,
    JointSearches,
    Restarts,
    ConditionsDropped,
    Improvements,
}
