using DistributedMapf.Planning.Optimal;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>An agent under one set of constraints, and what is known so far of its cheapest paths. Many tree nodes share it.</summary>
internal sealed class AgentState(int agent, AgentState? parent, Constraint[] added, Fingerprint fingerprint)
{
    public int Agent => agent;

    public AgentState? Parent => parent;

    /// <summary>The constraints that it has beyond its parent's.</summary>
    public Constraint[] Added => added;

    public Fingerprint Fingerprint => fingerprint;

    /// <summary>No path costs less; <see cref="Ticks.Never"/> if there is no path.</summary>
    public long Bound { get; set; }

    /// <summary>Whether a path costs just <see cref="Bound"/>, or there is none.</summary>
    public bool IsExact { get; set; }

    /// <summary>Dropped when memory is short, and then made again.</summary>
    public Mdd? Mdd { get; set; }

    /// <summary>How many times a search has run out of states.</summary>
    public int Exhaustions { get; set; }
}
