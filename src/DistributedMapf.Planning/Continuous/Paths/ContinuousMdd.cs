namespace DistributedMapf.Planning.Continuous;

/// <summary>An act on some cheapest path, between two nodes that each stand for a vertex at a time.</summary>
internal readonly record struct MddEdge(long Start, int Move, int From, int To) : IComparable<MddEdge>
{
    public Act Act => new(Move, Start);

    public int CompareTo(MddEdge other)
    {
        if (Start != other.Start)
            return Start.CompareTo(other.Start);
        return From != other.From ? From - other.From : Move - other.Move;
    }
}

/// <summary>
/// A multi-valued decision diagram: the cheapest paths of one agent, as a graph with no dead ends. It tells without a
/// search whether a constraint raises the cost, and offers the choice among equal paths. Immutable.
/// </summary>
/// <param name="Edges">By start, and then by the node that they leave.</param>
/// <param name="NodeCount">Node numbers are below this; <see cref="End"/> is the arrival.</param>
/// <param name="Origin">The node of the start.</param>
/// <param name="Cost">What every path costs.</param>
/// <param name="IsComplete">False if there were too many paths, and only one is kept.</param>
internal sealed record ContinuousMdd(MddEdge[] Edges, int NodeCount, int Origin, long Cost, bool IsComplete)
{
    public const int End = 0;

    public long Bytes => 64 + (24L * Edges.Length);

    /// <summary>For each node, the first of the edges that leave it. The others follow.</summary>
    public int[] FirstEdges()
    {
        var firsts = new int[NodeCount];
        for (var edge = Edges.Length - 1; edge >= 0; edge--)
            firsts[Edges[edge].From] = edge;
        return firsts;
    }
}
