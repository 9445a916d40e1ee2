namespace DistributedMapf.Planning.Sharing;

/// <summary>The coordinator's copy of the paths that independence detection has given the agents.</summary>
/// <typeparam name="TPath">See <see cref="PathFormat{TPath}"/>.</typeparam>
internal interface IGroupPaths<TPath>
{
    /// <summary>The total cost of the agents that have a path.</summary>
    long Cost { get; }

    long CostOf(int[] members);

    /// <summary>Gives each member the path at the same index.</summary>
    void Adopt(int[] members, TPath[] paths);
}
