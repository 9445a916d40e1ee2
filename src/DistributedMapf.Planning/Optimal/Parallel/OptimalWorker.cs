using DistributedMapf.Planning.Independence;
using DistributedMapf.Planning.Optimal.Groups;
using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Optimal.Parallel;

/// <summary>Does the leases of the optimal search in discrete time.</summary>
internal sealed class OptimalWorker : IWorker
{
    private static readonly SharingLimits Limits =
        new(SliceBeforeSharing: TimeSpan.FromMilliseconds(1), FewestCandidates: 2, MostSharedNodes: 512);

    private readonly MemoryBudget memory;
    private readonly TimeProvider time;
    private readonly LowLevel lowLevel;
    private readonly GroupSearch search;
    private readonly DiscreteGroupPlanner planner;
    private readonly IndependenceDetection<DiscreteGroupPlanner> independence;
    private readonly SharedTreeWorker<TreeNode, int[]> treeWorker;

    public OptimalWorker(
        Problem problem,
        SolveOptions options,
        DistanceTables distances,
        MemoryBudget memory,
        TimeProvider time)
    {
        this.memory = memory;
        this.time = time;
        lowLevel = new(problem, distances);
        search = new(lowLevel, options, memory);
        planner = new(lowLevel, search, options.Reasoning);
        independence = new(planner, options.Reasoning.Independence);
        treeWorker = new(search, Limits, time);
    }

    public byte[] Run(byte[] request, CancellationToken cancellation)
    {
        var timer = new LeaseTimer(time);
        lowLevel.Cancellation = cancellation;
        var reply = OptimalRequest.Decode(request) switch
        {
            { Kind: OptimalRequestKind.BuildTables } => BuildTables(),
            { Kind: OptimalRequestKind.Divide, Partition: { } partition } => Divide(partition, timer),
            { Tree: { } tree, Partition: var partition } => SearchTree(tree, partition, timer),
            _ => throw new InvalidDataException("the request lacks what its kind needs"),
        };
        var encoded = (reply with { Counts = lowLevel.Counters.Values }).Encode();
        Array.Clear(lowLevel.Counters.Values);
        return encoded;
    }

    private OptimalReply BuildTables()
    {
        var hasAllTables = lowLevel.Distances.BuildFor(LeaseTimer.Slice);
        return new() { HasAllTables = hasAllTables, IsOutOfMemory = !hasAllTables && memory.IsSpent };
    }

    private OptimalReply Divide(Partition partition, LeaseTimer timer)
    {
        planner.Load(partition);
        var division = FindUnreachableAgent() ?? independence.Run(partition.Groups, timer);
        return new()
        {
            Division = division,
            Partition = partition,
            HardGroupPlan = division.Status == DivisionStatus.HardGroup ? search.BestPlan() : [],
            IsOutOfMemory = division.Status == DivisionStatus.Unfinished && memory.IsSpent,
        };
    }

    /// <summary>Before any path is planned, looks for a goal out of reach, which needs no distance table.</summary>
    private DivisionResult? FindUnreachableAgent()
    {
        if (planner.HasPath(0))
            return null;
        var agent = Reachability.FirstCutOff(lowLevel.Problem);
        return agent >= 0 ? DivisionResult.Unreachable(agent) : null;
    }

    private OptimalReply SearchTree(TreeRequest request, Partition? partition, LeaseTimer timer)
    {
        if (request.NewGroup is { } members && partition is not null)
            search.Begin(partition, members, isHard: true);
        var reply = treeWorker.Run(request, timer);
        return new() { Tree = reply, IsOutOfMemory = !reply.IsSettled && memory.IsSpent };
    }
}
