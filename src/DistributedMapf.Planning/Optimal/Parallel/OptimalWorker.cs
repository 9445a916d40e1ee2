using DistributedMapf.Planning.Optimal.Groups;
using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Optimal.Parallel;

/// <summary>
/// Does the leases of the optimal search. It keeps its open nodes from one lease to the next, so a lease costs a few
/// bytes unless nodes change hands. Leases end by the clock, but where they end does not alter a lone worker's search.
/// </summary>
internal sealed class OptimalWorker : IWorker
{
    private const int LargeGroup = 8;
    private const int MostSharedNodes = 512;

    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan SliceBeforeSharing = TimeSpan.FromMilliseconds(1);

    private readonly MemoryBudget memory;
    private readonly LowLevel lowLevel;
    private readonly GroupSearch search;
    private readonly SnapshotPacer snapshots = new();
    private readonly IndependenceDetection independence;
    private readonly TimeProvider time;
    private long leaseStart;

    public OptimalWorker(Problem problem, SolveOptions options, DistanceTables distances, MemoryBudget memory, TimeProvider time)
    {
        this.time = time;
        this.memory = memory;
        lowLevel = new(problem, distances);
        search = new(lowLevel, options, memory);
        independence = new(lowLevel, options.Reasoning);
    }

    public byte[] Run(byte[] request, CancellationToken cancellation)
    {
        (lowLevel.Cancellation, leaseStart) = (cancellation, time.GetTimestamp());
        var lease = Request.Decode(request);
        var reply = lease switch
        {
            { Share: { } share } => Search(lease, share),
            { Errand: Errand.Divide, Partition: { } partition } => Divide(partition) with { Partition = partition },
            _ => new(lowLevel.Distances.BuildFor(Slice) ? Outcome.Finished : Outcome.Paused),
        };
        if (reply.Outcome == Outcome.Paused && memory.IsSpent)
            reply = reply with { Outcome = Outcome.OutOfMemory };
        var encoded = (reply with { Counts = lowLevel.Counters.Values }).Encode();
        Array.Clear(lowLevel.Counters.Values);
        return encoded;
    }

    private bool HasUsed(TimeSpan slice) => time.GetElapsedTime(leaseStart) >= slice;

    private Reply Divide(Partition partition)
    {
        independence.Load(partition);
        if (PlanAlone(partition) is { } interruption)
            return interruption;
        do
        {
            var group = independence.Merge();
            if (group == IndependenceDetection.NoGroup)
                return new(Outcome.Finished);
            if (!KeepsCosts(partition, group) && SolveEasy(partition, group) is { } unsolved)
                return unsolved;
        }
        while (!HasUsed(Slice));
        return new(Outcome.Paused);
    }

    /// <summary>Tries to settle a large group with no change in anyone's cost, which spares proving its optimum anew.</summary>
    private bool KeepsCosts(Partition partition, int group)
    {
        if (lowLevel.Problem.Rules.AtGoal == AtGoal.Vanish || partition.GroupOf.AsSpan().Count(group) < LargeGroup)
            return false;
        search.Begin(partition, group, isHard: false);
        search.RunsJoint = false;
        search.Try(search.RootAtPresentCosts(partition));
        return Adopt();
    }

    /// <summary>Null if the group is solved.</summary>
    private Reply? SolveEasy(Partition partition, int group)
    {
        search.Begin(partition, group, isHard: false);
        search.RunsJoint = true;
        var root = search.Root(partition);
        search.Try(root);
        if (search.IsDone)
            return Adopt() ? null : new(Outcome.Unsolvable, group);

        // A hard tree is begun again, because its first splits matter most and were chosen in haste.
        return new(Outcome.HardGroup, group) { Shared = NodePacker.Pack([root with { Bound = search.Tree.Open.Bound }]), Solution = search.Solution ?? [] };
    }

    private bool Adopt()
    {
        var solution = search.Solution ?? [];
        for (var index = 0; index < solution.Length; index++)
            independence.SetPath(search.Tree.View.Members[index], solution[index]);
        return solution.Length > 0;
    }

    /// <summary>Gives every agent its first path; null once all have one.</summary>
    private Reply? PlanAlone(Partition partition)
    {
        if (partition.Paths[0].Length == 0 && Reachability.FirstCutOff(lowLevel.Problem) is >= 0 and var cutOff)
            return new(Outcome.Unreachable, cutOff);
        for (var agent = 0; agent < partition.Paths.Length; agent++)
        {
            if (partition.Paths[agent].Length > 0)
                continue;
            if (!independence.PlanAlone(agent))
                return new(Outcome.Unreachable, agent);

            // The partition travels whole, so a large one is given longer.
            if (HasUsed(Slice * Math.Max(1, agent / 200)))
                return new(Outcome.Paused);
        }

        return null;
    }

    private Reply Search(Request lease, Share share)
    {
        var tree = search.Tree;
        if (lease.Partition is { } partition)
            search.Begin(partition, lease.Group, isHard: true);
        foreach (var parcel in share.Parcels)
            NodePacker.Unpack(parcel, lowLevel, tree.Open);
        (tree.Ceiling, search.RunsJoint) = (Math.Min(tree.Ceiling, share.Ceiling), share.RunsJoint);

        var known = search.Solution;
        var slice = tree.Open.Bound < share.ShareBelow ? SliceBeforeSharing : Slice;
        while (!search.IsDone)
        {
            search.Step();
            if (HasUsed(slice))
                break;
        }

        var shared = Deal(tree.Open, Math.Min(share.ShareBelow, tree.Ceiling));
        return new(search.IsSettled ? Outcome.Finished : Outcome.Paused)
        {
            Bound = tree.Open.Bound,
            Solution = search.Solution is { } solution && solution != known ? solution : [],
            Shared = shared.Count > 0 ? NodePacker.Pack(shared) : null,
            Snapshot = share.WantsSnapshot ? snapshots.Take(() => NodePacker.Snapshot(tree.Open, tree.View.Members.Length, SnapshotPacer.MostNodes)) : null,
        };
    }

    /// <summary>Deals the best nodes out alternately, so both workers get equally good ones.</summary>
    private static List<Node> Deal(OpenList open, long below)
    {
        List<Node> kept = [], shared = [];
        while (open.Bound < below && shared.Count < MostSharedNodes)
            (kept.Count > shared.Count ? shared : kept).Add(open.Pop());
        for (var index = kept.Count - 1; index >= 0; index--)
            open.Push(kept[index]);
        return shared;
    }
}
