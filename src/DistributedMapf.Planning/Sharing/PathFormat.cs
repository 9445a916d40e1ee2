namespace DistributedMapf.Planning.Sharing;

/// <summary>What the sharing of a tree needs to know of the paths in one model of time.</summary>
/// <typeparam name="TPath">
/// One agent's path, as it travels in messages. It is never changed once it is made.
/// </typeparam>
/// <param name="Never">A cost above that of any plan, which is also the bound of an empty open list.</param>
/// <param name="CostOf">A path's cost, in the unit of the tree's bounds.</param>
/// <param name="Read">Decodes a path.</param>
/// <param name="Write">Encodes a path.</param>
internal sealed record PathFormat<TPath>(
    long Never,
    Func<TPath, long> CostOf,
    Func<BinaryReader, TPath> Read,
    Action<BinaryWriter, TPath> Write);
