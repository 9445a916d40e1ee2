namespace DistributedMapf.Planning;

/// <summary>How a lease of the anytime or bounded search went.</summary>
internal enum Finding
{
    Nothing,

    /// <summary>The tables are built, or a plan is found.</summary>
    Done,

    /// <summary>An attempt at a plan has failed, which proves nothing.</summary>
    GaveUp,
    Unreachable,
    Unsolvable,
    OutOfMemory,
}
