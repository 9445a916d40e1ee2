namespace DistributedMapf.Planning;

/// <summary>Where a worker's search for a whole plan stands after a lease of the anytime or bounded search.</summary>
internal enum LeaseOutcome
{
    /// <summary>The lease's time ran out, and the search can go on in the next.</summary>
    Unfinished,

    PlanFound,

    /// <summary>An attempt at a plan has failed, which proves nothing.</summary>
    GaveUp,

    /// <summary>An agent could not reach its goal even if it were alone.</summary>
    UnreachableGoal,

    /// <summary>A complete search has ended without a plan.</summary>
    Unsolvable,

    OutOfMemory,
}
