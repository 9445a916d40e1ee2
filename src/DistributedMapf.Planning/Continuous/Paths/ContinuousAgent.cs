using DistributedMapf.Planning.Optimal;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// An agent under one set of constraints, and what is known so far of its cheapest paths. Many tree nodes share it.
/// </summary>
internal sealed class ContinuousAgent(
    int agent,
    ContinuousAgent? parent,
    ContinuousConstraint[] added,
    SetFingerprint fingerprint)
{
    public int Agent => agent;

    public ContinuousAgent? Parent => parent;

    /// <summary>The constraints that it has beyond its parent's.</summary>
    public ContinuousConstraint[] Added => added;

    public SetFingerprint Fingerprint => fingerprint;

    /// <summary>No path costs less; <see cref="Ticks.Never"/> if there is no path.</summary>
    public long Bound { get; set; }

    /// <summary>Whether a path costs just <see cref="Bound"/>, or there is none.</summary>
    public bool IsExact { get; set; }

    /// <summary>Dropped when memory is short, and then made again.</summary>
    public ContinuousMdd? Mdd { get; set; }

    /// <summary>How many times a search has run out of states.</summary>
    public int Exhaustions { get; set; }
}
