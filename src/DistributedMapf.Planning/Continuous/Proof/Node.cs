namespace DistributedMapf.Planning.Continuous;

/// <summary>A node of a group's constraint tree. Its arrays are indexed by the members' places in the group.</summary>
internal sealed class Node(Node? parent, AgentState[] states, Route?[] routes, long bound)
{
    public Node? Parent => parent;

    public int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

    public AgentState[] States => states;

    /// <summary>Null where a route is still to be chosen.</summary>
    public Route?[] Routes => routes;

    /// <summary>Routes for the others to steer clear of, until those that are missing have been chosen.</summary>
    public Route?[]? Hints { get; init; }

    /// <summary>No plan below this node costs less.</summary>
    public long Bound { get; set; } = bound;

    /// <summary>The conflicts, each with the lower agent first. Until the node is assessed, they are its parent's.</summary>
    public Conflict[] Conflicts { get; set; } = parent?.Conflicts ?? [];

    /// <summary>What is known of pairs. It holds for all nodes below.</summary>
    public Link[] Links { get; set; } = parent?.Links ?? [];

    /// <summary>Whether the routes are chosen and the links are up to date.</summary>
    public bool IsAssessed { get; set; }

    /// <summary>The sum of the states' bounds, or <see cref="Ticks.Never"/>.</summary>
    public long Cost
    {
        get
        {
            var cost = 0L;
            foreach (var state in states)
                cost = Math.Min(Ticks.Never, cost + state.Bound);
            return cost;
        }
    }
}
