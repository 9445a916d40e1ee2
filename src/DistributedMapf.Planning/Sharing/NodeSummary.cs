namespace DistributedMapf.Planning.Sharing;

/// <summary>An open node, as far as it is serialized.</summary>
/// <typeparam name="TLink">See <see cref="Ancestry"/>.</typeparam>
/// <param name="Link">Its place in the tree, which determines its constraints.</param>
/// <param name="Bound">No plan below it that is still sought costs less.</param>
/// <param name="Conflicts">Breaks ties between equal bounds, in a search that stores it.</param>
internal readonly record struct NodeSummary<TLink>(TLink Link, long Bound, int Conflicts = 0);
