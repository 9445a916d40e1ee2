namespace DistributedMapf.Planning.Covering;

/// <summary>
/// An edge of the dependency graph: two agents can keep clear of each other only if, for one of the options, each
/// costs at least its part of that option. With no options they never can.
/// </summary>
/// <param name="First">The index of one agent in the array of costs.</param>
/// <param name="Second">The index of the other.</param>
/// <param name="Options">The cover is found soonest if the cheapest come first.</param>
internal readonly record struct DependencyEdge(int First, int Second, CostPair[] Options)
{
    /// <summary>The least that must be added to the two agents' costs to meet an option.</summary>
    public long Shortfall(ReadOnlySpan<long> costs)
    {
        var first = costs[First];
        var second = costs[Second];
        var least = VertexCover.Impossible;
        foreach (var option in Options)
            least = Math.Min(least, option.Shortfall(first, second));
        return least;
    }

    public bool Touches(int agent) => First == agent || Second == agent;

    public bool Joins(int first, int second) => First == first && Second == second;
}
