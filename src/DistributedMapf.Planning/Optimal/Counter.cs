namespace DistributedMapf.Planning.Optimal;

/// <summary>What the search counts. Checkpoints store counts by these numbers, so new ones go last.</summary>
internal enum Counter
{
    Expanded,
    Generated,
    PlainSplits,
    TargetSplits,
    CorridorSplits,
    PseudoCorridorSplits,
    CorridorTargetSplits,
    RectangleSplits,
    MutexSplits,
    RingSplits,
    CardinalSplits,
    Bypasses,
    Lookaheads,
    HeuristicRaises,
    PairSolves,
    PairMemoHits,
    PathSearches,
    Mdds,
    Dodges,
    GroupMerges,
    JointSearches,
    FocalNodes,
    EstimateNodes,
    CleanupNodes,
}
