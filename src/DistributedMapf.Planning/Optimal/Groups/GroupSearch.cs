using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Sharing;

namespace DistributedMapf.Planning.Optimal.Groups;

/// <summary>
/// One worker's part of the search for a group's optimal plan: some of the constraint tree and, for a small group, a
/// joint search that takes turns with it. Whichever finishes first settles the group. Turns are measured in counted
/// work and not in time, so that a run is repeatable.
/// </summary>
internal sealed class GroupSearch : IGroupSearch<TreeNode, int[]>
{
    // A brief search ends after this many steps of the tree, or this much effort of the low level.
    private const int BriefSteps = 200;
    private const int BriefEffort = 2_000_000;

    private const int StepsBeforeJointSearch = 16;

    // What a step of the tree is taken to cost, beyond what the low level counts.
    private const int EffortPerStep = 100;
    private const int BytesPerStep = 200;

    /// <summary>
    /// Divided by the square of the group's size, the joint moves for each unit of the tree's effort.
    /// </summary>
    private const int JointMovesPerEffort = 32;

    // In a small joint space the joint search's turn is multiplied by a boost, which grows as the tree takes steps.
    private const int StepsPerBoost = 4;
    private const int MostBoost = 64;
    private const int MostBoostedMoves = 500_000;

    private readonly LowLevel lowLevel;
    private readonly Reasoning reasoning;
    private readonly MemoryBudget memory;
    private JointSearch? joint;
    private int[] members = [];
    private bool boostsJointSearch;
    private long steps;
    private long chargedBytes;

    public GroupSearch(LowLevel lowLevel, SolveOptions options, MemoryBudget memory)
    {
        this.lowLevel = lowLevel;
        this.memory = memory;
        reasoning = options.Reasoning;
        Tree = new(lowLevel, new(lowLevel, reasoning), reasoning, lowLevel.Counters, options.Seed);
    }

    public TreeSearch Tree { get; }

    public long Bound => Tree.Open.Bound;

    public long Ceiling
    {
        get => Tree.Ceiling;
        set => Tree.Ceiling = value;
    }

    public bool RunsJointSearch { get; set; }

    public bool IsSettled => joint is { IsFinished: true };

    public bool IsDone => IsSettled || Tree.IsDone;

    private bool MayRunJointSearch =>
        RunsJointSearch && reasoning.JointSearch && members.Length <= JointSearch.MostAgents;

    private long AllocatedBytes => lowLevel.AllocatedBytes + (joint?.Bytes ?? 0);

    /// <summary>
    /// Turns to a group, with no open node yet. Its paths avoid the other agents' where that is free.
    /// </summary>
    public void Begin(Partition partition, int[] groupMembers, bool isHard)
    {
        members = groupMembers;
        boostsJointSearch = isHard && JointSearch.Suits(lowLevel.Problem, members);
        Tree.IsHard = isHard;
        Tree.Reset(members, partition.Paths);
        memory.Charge(-chargedBytes);
        chargedBytes = 0;
        joint = null;
        steps = 0;
    }

    /// <summary>The root. Members keep present paths that are shortest, as those already avoid the others.</summary>
    public TreeNode Root(Partition partition)
    {
        NodeEdit? edits = null;
        foreach (var agent in members)
        {
            var state = lowLevel.Unconstrained(agent);
            var path = partition.Paths[agent];
            var isShortest = path.Length - 1 == lowLevel.Cost(state);
            edits = new(state, isShortest ? path : null, edits);
        }

        return RootOf(edits, partition);
    }

    /// <summary>A root below which every member keeps exactly its present cost.</summary>
    public TreeNode RootAtPresentCosts(Partition partition)
    {
        NodeEdit? edits = null;
        foreach (var agent in members)
        {
            var state = lowLevel.Unconstrained(agent);
            var path = partition.Paths[agent];
            var cost = path.Length - 1;
            if (cost > lowLevel.Cost(state))
                state = lowLevel.With(state, [Constraint.CostAtLeast(cost)]);
            state = lowLevel.With(state, [Constraint.CostAtMost(cost)]);
            edits = new(state, path, edits);
        }

        return RootOf(edits, partition);
    }

    /// <summary>Searches below a root for a small, fixed amount of work.</summary>
    public void SearchBriefly(TreeNode root)
    {
        Push(root);
        var effortLimit = lowLevel.Effort + BriefEffort;
        for (var step = 0; step < BriefSteps && lowLevel.Effort < effortLimit && !IsDone; step++)
            Step();
    }

    public void Step()
    {
        var bytesBefore = AllocatedBytes;
        var effortBefore = lowLevel.Effort;
        Tree.Step();
        steps++;
        if (steps >= StepsBeforeJointSearch && MayRunJointSearch && !Tree.IsDone)
            AdvanceJointSearch(lowLevel.Effort - effortBefore);

        var bytes = BytesPerStep + AllocatedBytes - bytesBefore;
        memory.Charge(bytes);
        chargedBytes += bytes;
    }

    public int[][] BestPlan() => (IsSettled ? joint?.Solution : Tree.Solution) ?? [];

    public TreeNode Pop() => Tree.Open.Pop();

    public void Push(TreeNode node) => Tree.Open.Push(node);

    public SerializedNodes Serialize(List<TreeNode> nodes) => NodeSerializer.Serialize(nodes);

    public void PushAll(SerializedNodes nodes) => NodeSerializer.Deserialize(nodes, lowLevel, Tree.Open);

    public SerializedNodes Snapshot(int mostNodes) => NodeSerializer.Snapshot(Tree.Open, members.Length, mostNodes);

    /// <summary>The smaller the group and its room, the more of the time the joint search gets.</summary>
    private void AdvanceJointSearch(long treeEffort)
    {
        if (joint is null)
        {
            lowLevel.Counters[Counter.JointSearches]++;
            joint = new(lowLevel.Problem, lowLevel.Distances, members, mostBytes: memory.Limit / 4);
        }

        var moves = (EffortPerStep + treeEffort) * JointMovesPerEffort / (members.Length * members.Length);
        var boost = boostsJointSearch ? Math.Min(steps / StepsPerBoost, MostBoost) : 1;
        var boostedMoves = Math.Min(moves * boost, MostBoostedMoves);
        joint.Advance(Math.Max(moves, boostedMoves), lowLevel.Cancellation);
    }

    private TreeNode RootOf(NodeEdit? edits, Partition partition)
    {
        if (edits is null)
            throw new InvalidOperationException("the group is empty");
        return new(edits, partition.CostOf(members), 0, Evaluated: false);
    }
}
