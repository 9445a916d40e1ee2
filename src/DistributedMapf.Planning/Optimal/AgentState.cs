using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal;

/// <summary>
/// One agent with a set of constraints, and what has been worked out for it. The same set turns up in many branches of
/// the tree, as conflicts elsewhere are split, so <see cref="LowLevel"/> shares one instance between them.
/// </summary>
internal sealed class AgentState
{
    public const int Unknown = -1;

    public AgentState(int agent) => (Agent, Key) = (agent, Fingerprint.OfAgent(agent));

    public AgentState(AgentState parent, Constraint[] added, Fingerprint key)
    {
        (Agent, Parent, Added, Key, MaxCost) = (parent.Agent, parent, added, key, parent.MaxCost);
        foreach (var constraint in added)
        {
            if (constraint.Kind == ConstraintKind.MaxCost)
                MaxCost = Math.Min(MaxCost, constraint.First);
        }
    }

    public int Agent { get; }

    public AgentState? Parent { get; }

    /// <summary>The constraints beyond the parent's.</summary>
    public Constraint[] Added { get; } = [];

    public Fingerprint Key { get; }

    public int MaxCost { get; } = Time.Never;

    public int Cost { get; set; } = Unknown;

    /// <summary>The path found last, which often serves again.</summary>
    public int[]? Path { get; set; }

    public Mdd? Mdd { get; set; }

    public static Fingerprint KeyOf(AgentState first, AgentState second) => first.Key.Sealed() + second.Key.Sealed();
}
