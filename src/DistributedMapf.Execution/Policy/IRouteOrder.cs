namespace DistributedMapf.Execution;

/// <summary>
/// What an <see cref="Interlocking"/> clears robots along: their routes, and who goes first at each place. The order
/// must be free of deadlock. A route may change beyond its robot's clearance, and forget what its robot has left.
/// </summary>
internal interface IRouteOrder
{
    int AgentCount { get; }

    int PlaceCount { get; }

    /// <summary>About the memory that it takes.</summary>
    long Bytes { get; }

    int LastIndexOf(int agent);

    int PlaceAt(int agent, int index);

    /// <summary>
    /// An agent that must get further before this one is cleared to that index; null if there is none.
    /// </summary>
    /// <param name="agent">The agent that is to be cleared.</param>
    /// <param name="index">The first index beyond its clearance.</param>
    /// <param name="reached">By agent, the first index that it holds.</param>
    /// <param name="cleared">By agent, the last index that it holds.</param>
    int? GoesFirst(int agent, int index, ReadOnlySpan<int> reached, ReadOnlySpan<int> cleared);
}
