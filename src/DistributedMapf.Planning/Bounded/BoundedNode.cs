using DistributedMapf.Planning.Optimal.Tree;

namespace DistributedMapf.Planning.Bounded;

/// <summary>A node of the bounded search's tree.</summary>
/// <param name="edits">Its constraints and paths.</param>
/// <param name="cost">The sum of its paths' costs.</param>
/// <param name="cheapestCost">What that sum would be if every agent had a cheapest path under its constraints.</param>
/// <param name="conflicts">How many it has: the paper's distance to go.</param>
internal sealed class BoundedNode(NodeEdit edits, long cost, long cheapestCost, int conflicts)
{
    public NodeEdit Edits { get; } = edits;

    public long Cost { get; } = cost;

    public long CheapestCost { get; } = cheapestCost;

    public int Conflicts { get; } = conflicts;

    /// <summary>No plan below it costs less.</summary>
    public required long Bound { get; init; }

    /// <summary>Whether the heuristic has been worked out for it, and is part of its bound.</summary>
    public bool HasHeuristic { get; init; }

    public bool IsClosed { get; set; }
}
