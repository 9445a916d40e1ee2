using DistributedMapf.Planning.Independence;
using DistributedMapf.Planning.Sharing;

namespace DistributedMapf.Planning.Continuous;

/// <summary>A worker's part in the optimal search in continuous time.</summary>
internal sealed class ContinuousOptimalWorker
{
    private static readonly SharingLimits Limits =
        new(SliceBeforeSharing: LeaseTimer.Slice, FewestCandidates: 4, MostSharedNodes: 256);

    private readonly PathTableReplica groupPlans;
    private readonly ContinuousGroupSearch search;
    private readonly IndependenceDetection<ContinuousGroupPlanner> independence;
    private readonly SharedTreeWorker<ContinuousNode, TimedPath> treeWorker;

    public ContinuousOptimalWorker(Pathfinder pathfinder, ContinuousSettings settings, TimeProvider time)
    {
        var reasoning = settings.Options.Reasoning;
        groupPlans = new(pathfinder, foldsWaits: false);
        search = new(pathfinder, groupPlans.RouteIndex, settings.OptimalKind, reasoning);
        var planner = new ContinuousGroupPlanner(pathfinder, groupPlans.RouteIndex, search, reasoning);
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
        groupPlans.ResetIndex();
        var result = independence.Run(groups, timer);
        return new(result, groups, groupPlans.Commit());
    }

    private TreeReply<TimedPath> SearchTree(TreeRequest request, LeaseTimer timer)
    {
        if (request.NewGroup is { } members)
        {
            groupPlans.ResetIndex();
            search.Begin(members);
        }

        return treeWorker.Run(request, timer);
    }
}
