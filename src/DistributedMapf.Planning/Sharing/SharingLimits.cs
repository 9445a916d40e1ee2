namespace DistributedMapf.Planning.Sharing;

/// <summary>How readily a worker gives up nodes, which depends on what it costs to move them.</summary>
/// <param name="SliceBeforeSharing">How long a lease lasts while another worker waits for nodes.</param>
/// <param name="FewestCandidates">With fewer good nodes than this, none is given up.</param>
/// <param name="MostSharedNodes">The most that one reply gives up.</param>
internal sealed record SharingLimits(TimeSpan SliceBeforeSharing, int FewestCandidates, int MostSharedNodes);
