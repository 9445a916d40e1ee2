namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>
/// Gives one agent new constraints or a new path. A tree node is a chain of edits back to the root, in which the newest
/// for each agent counts; nodes share their tails, and a closed node is nothing but the edits that its children keep.
/// </summary>
internal sealed class NodeEdit(ConstrainedAgent state, int[]? path, NodeEdit? previous)
{
    public ConstrainedAgent State { get; } = state;

    /// <summary>Null until the node is first taken from the open list, which many never are.</summary>
    public int[]? Path { get; set; } = path;

    public NodeEdit? Previous { get; } = previous;

    /// <summary>The length of the chain that ends here.</summary>
    public int Depth { get; } = 1 + (previous?.Depth ?? 0);
}
