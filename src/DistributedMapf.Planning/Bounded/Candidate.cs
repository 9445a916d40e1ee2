using DistributedMapf.Planning.Optimal.Tree;

namespace DistributedMapf.Planning.Bounded;

/// <summary>A node of the bounded search's tree.</summary>
/// <param name="edits">Its constraints and paths.</param>
/// <param name="cost">The sum of its paths' costs.</param>
/// <param name="cheapest">The same, had every agent its cheapest path under its constraints.</param>
/// <param name="conflicts">How many it has: the paper's distance to go.</param>
internal sealed class Candidate(Edit edits, long cost, long cheapest, int conflicts)
{
    public Edit Edits { get; } = edits;

    public long Cost { get; } = cost;

    public long Cheapest { get; } = cheapest;

    public int Conflicts { get; } = conflicts;

    /// <summary>No plan below it costs less.</summary>
    public required long Bound { get; init; }

    public bool HasHeuristic { get; init; }

    public bool IsClosed { get; set; }
}
