using DistributedMapf.Planning.Independence;
using DistributedMapf.Planning.Sharing;

namespace DistributedMapf.Planning.Continuous;

/// <summary>A worker's part in the optimal search in continuous time.</summary>
internal sealed class ContinuousOptimalWorker
{
    private static readonly SharingLimits Limits =
        new(SliceBeforeSharing: LeaseTimer.Slice, FewestCandidates: 4, MostSharedNodes: 256);

    private readonly TripTableReplica groupPlans;
    private readonly ContinuousGroupSearch search;
    private readonly IndependenceDetection<ContinuousGroupPlanner> independence;
    private readonly SharedTreeWorker<ContinuousNode, Trip> treeWorker;

    public ContinuousOptimalWorker(Pathfinder paths, Strategy strategy, TimeProvider time)
    {
        var reasoning = strategy.Options.Reasoning;
        groupPlans = new(paths, foldsWaits: false);
        search = new(paths, groupPlans.Traffic, strategy.OptimalKind, reasoning);
        var planner = new ContinuousGroupPlanner(paths, groupPlans.Traffic, search, reasoning);
        independence = new(planner, reasoning.Independence);
        treeWorker = new(search, Limits, time);
    }

    public ContinuousReply Run(ContinuousRequest request, LeaseTimer timer)
    {
        groupPlans.Apply(request.GroupPlanChanges);
        return request switch
        {
            { Groups: { } groups } => new() { Divided = Divide(groups, timer) },
            { Tree: { } tree } => new() { Tree = SearchTree(tree, timer) },
            _ => throw new InvalidDataException("the request lacks what its kind needs"),
        };
    }

    private DivideReply Divide(AgentGroups groups, LeaseTimer timer)
    {
        groupPlans.ResetTraffic();
        var result = independence.Run(groups, timer);
        return new(result, groups, groupPlans.Commit());
    }

    private TreeReply<Trip> SearchTree(TreeRequest request, LeaseTimer timer)
    {
        if (request.NewGroup is { } members)
        {
            groupPlans.ResetTraffic();
            search.Begin(members);
        }

        return treeWorker.Run(request, timer);
    }
}
