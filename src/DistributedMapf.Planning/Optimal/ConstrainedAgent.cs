using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal;

/// <summary>
/// One agent with a set of constraints, and what has been worked out for it. The same set turns up in many branches of
/// the tree, as conflicts elsewhere are split, so <see cref="LowLevel"/> shares one instance between them.
/// </summary>
internal sealed class ConstrainedAgent
{
    public const int Unknown = -1;

    public ConstrainedAgent(int agent)
    {
        Agent = agent;
        Key = SetFingerprint.OfAgent(agent);
    }

    public ConstrainedAgent(ConstrainedAgent parent, Constraint[] added, SetFingerprint key)
    {
        Agent = parent.Agent;
        Parent = parent;
        Added = added;
        Key = key;
        MaxCost = parent.MaxCost;
        foreach (var constraint in added)
        {
            if (constraint.Kind == ConstraintKind.MaxCost)
                MaxCost = Math.Min(MaxCost, constraint.First);
        }
    }

    public int Agent { get; }

    public ConstrainedAgent? Parent { get; }

    /// <summary>The constraints beyond the parent's.</summary>
    public Constraint[] Added { get; } = [];

    /// <summary>Stands for the agent and all its constraints, in whatever order they were added.</summary>
    public SetFingerprint Key { get; }

    /// <summary>The tightest limit that the constraints put on the cost.</summary>
    public int MaxCost { get; } = Time.Never;

    /// <summary>The least cost of a path, or <see cref="Unknown"/> until it has been asked for.</summary>
    public int Cost { get; set; } = Unknown;

    /// <summary>The path found last, which often serves again.</summary>
    public int[]? Path { get; set; }

    public Mdd? Mdd { get; set; }

    /// <summary>Stands for the pair, in either order.</summary>
    public static SetFingerprint KeyOf(ConstrainedAgent first, ConstrainedAgent second) =>
        first.Key.Sealed() + second.Key.Sealed();
}
