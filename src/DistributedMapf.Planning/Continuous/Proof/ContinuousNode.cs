using DistributedMapf.Planning.Covering;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>A node of a group's constraint tree. Its arrays and dependencies go by the members' indices.</summary>
internal sealed class ContinuousNode(ContinuousNode? parent, ContinuousAgent[] states, Route?[] routes, long bound)
{
    public ContinuousNode? Parent => parent;

    public int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

    /// <summary>Each member's constraints.</summary>
    public ContinuousAgent[] States => states;

    /// <summary>Null where a route is still to be chosen.</summary>
    public Route?[] Routes => routes;

    /// <summary>They stand in for routes that are still to be chosen, so that the other members avoid them.</summary>
    public Route?[]? Hints { get; init; }

    /// <summary>No plan below this node costs less.</summary>
    public long Bound { get; set; } = bound;

    /// <summary>The conflicts, each with the lower agent first. Until the node is evaluated, its parent's.</summary>
    public ContinuousConflict[] Conflicts { get; set; } = parent?.Conflicts ?? [];

    /// <summary>What pairs of members must cost to pass each other. It holds for all nodes below, too.</summary>
    public DependencyEdge[] Dependencies { get; set; } = parent?.Dependencies ?? [];

    /// <summary>Whether the routes are chosen, and the conflicts and dependencies are up to date.</summary>
    public bool IsEvaluated { get; set; }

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
