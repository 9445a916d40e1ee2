namespace DistributedMapf;

/// <summary>How building a graph or simulating one ended.</summary>
public enum RunStatus
{
    /// <summary>All the work was done.</summary>
    Complete,

    /// <summary>The time limit ran out; the result covers the work done by then.</summary>
    Timeout,

    /// <summary>The caller stopped it; the result covers the work done by then.</summary>
    Cancelled,
}
