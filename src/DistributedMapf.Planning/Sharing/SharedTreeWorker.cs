namespace DistributedMapf.Planning.Sharing;

/// <summary>
/// A worker's side of a <see cref="SharedTree{TPath}"/>. It keeps its open nodes from one lease to the next, so a lease
/// costs a few bytes unless nodes change hands. Leases end by the clock, but a worker that is alone shares nothing, so
/// where they end does not alter its search.
/// </summary>
/// <typeparam name="TNode">See <see cref="IGroupSearch{TNode, TPath}"/>.</typeparam>
/// <typeparam name="TPath">See <see cref="PathFormat{TPath}"/>.</typeparam>
internal sealed class SharedTreeWorker<TNode, TPath>(
    IGroupSearch<TNode, TPath> search,
    SharingLimits limits,
    TimeProvider time)
{
    private const int MostSnapshotNodes = 20_000;

    private readonly SnapshotPacer snapshots = new(time);

    /// <summary>Does a lease. If the request names a new group, the caller must have begun the search of it.</summary>
    public TreeReply<TPath> Run(TreeRequest request, LeaseTimer timer)
    {
        search.Ceiling = Math.Min(search.Ceiling, request.Ceiling);
        search.RunsJointSearch = request.RunsJointSearch;
        if (request.Nodes is { } nodes)
            search.PushAll(nodes);

        var ceilingBefore = search.Ceiling;
        var isAwaited = search.Bound < request.ShareBelow;
        var slice = isAwaited ? limits.SliceBeforeSharing : LeaseTimer.Slice;
        while (!search.IsDone)
        {
            search.Step();
            if (timer.HasUsed(slice))
                break;
        }

        var hasNewPlan = search.IsSettled || search.Ceiling < ceilingBefore;
        var shared = TakeNodesToShare(Math.Min(request.ShareBelow, search.Ceiling));
        return new()
        {
            Bound = search.Bound,
            IsSettled = search.IsSettled,
            Plan = hasNewPlan ? search.BestPlan() : [],
            SharedNodes = shared.Count > 0 ? search.Serialize(shared) : null,
            Snapshot = request.WantsSnapshot ? snapshots.TakeIfDue(() => search.Snapshot(MostSnapshotNodes)) : null,
        };
    }

    /// <summary>Takes out every second one of the best nodes, so that both workers have equally good ones.</summary>
    private List<TNode> TakeNodesToShare(long below)
    {
        List<TNode> candidates = [];
        while (search.Bound < below && candidates.Count < 2 * limits.MostSharedNodes)
            candidates.Add(search.Pop());

        // Going from the worst to the best keeps the order of nodes that rank equally, here and at the receiver.
        List<TNode> shared = [];
        var isWorthSharing = candidates.Count >= limits.FewestCandidates;
        for (var index = candidates.Count - 1; index >= 0; index--)
        {
            if (isWorthSharing && index % 2 == 1)
                shared.Add(candidates[index]);
            else
                search.Push(candidates[index]);
        }

        return shared;
    }
}
