namespace DistributedMapf.Planning.Continuous;

/// <summary>A node of the greedy search, as its difference from its parent: a new route for one agent.</summary>
/// <param name="Parent">The node above.</param>
/// <param name="Previous">The nearest node above that is about the same agent.</param>
/// <param name="Agent">Whose route is new.</param>
/// <param name="Rival">The other agent of the conflict that was split; -1 in the root.</param>
/// <param name="Route">The new route.</param>
/// <param name="Permanent">The permanent constraints that the agent has gained.</param>
/// <param name="Conditional">All of its conditional constraints that are still on.</param>
/// <param name="Conflicts">The conflicts of the new route.</param>
internal sealed record GreedyNode(
    GreedyNode? Parent,
    GreedyNode? Previous,
    int Agent,
    int Rival,
    Route Route,
    ContinuousConstraint[] Permanent,
    ContinuousConstraint[] Conditional,
    ContinuousConflict[] Conflicts)
{
    /// <summary>How many pairs of agents collide.</summary>
    public int ConflictCount { get; set; }

    /// <summary>The sum of all routes' costs.</summary>
    public long Cost { get; set; }
}
