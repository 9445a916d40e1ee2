using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Groups;

/// <summary>
/// One worker's share of the search for a group's optimal plan: some of the constraint tree and, for a small group, a
/// joint search run in step with it. Whichever finishes first settles the group. Turns are counted, not timed, so that
/// a run is repeatable.
/// </summary>
internal sealed class GroupSearch
{
    private const int StepsBeforeJoint = 32;
    private const int JointMovesPerStep = 400;
    private const int BytesPerStep = 200;

    private readonly LowLevel lowLevel;
    private readonly Reasoning reasoning;
    private readonly MemoryBudget memory;
    private JointSearch? joint;
    private int[] members = [];
    private long steps;
    private long charged;

    public GroupSearch(LowLevel lowLevel, SolveOptions options, MemoryBudget memory)
    {
        (this.lowLevel, reasoning, this.memory) = (lowLevel, options.Reasoning, memory);
        Tree = new(lowLevel, new(lowLevel, reasoning), reasoning, lowLevel.Counters, options.Seed);
    }

    public TreeSearch Tree { get; }

    /// <summary>Whether this worker is the one that runs the joint search.</summary>
    public bool RunsJoint { get; set; }

    /// <summary>Whether the joint search has finished, which makes the other workers' nodes moot.</summary>
    public bool IsSettled => joint is { IsFinished: true };

    public bool IsDone => IsSettled || Tree.IsDone;

    /// <summary>The best plan found here: a path for each member.</summary>
    public int[][]? Solution => IsSettled ? joint?.Solution : Tree.Solution;

    /// <summary>Turns to a group, with no open node yet.</summary>
    public void Begin(Partition partition, int group, bool isHard)
    {
        Tree.IsHard = isHard;
        members = partition.Members(group);
        Tree.Reset(members, partition.Paths);
        memory.Charge(-charged);
        (joint, steps, charged) = (null, 0, 0);
    }

    /// <summary>The root. Members keep their present paths where those are shortest, as they already avoid the others.</summary>
    public Node Root(Partition partition)
    {
        Edit? edits = null;
        foreach (var agent in members)
        {
            var (state, path) = (lowLevel.Unconstrained(agent), partition.Paths[agent]);
            edits = new(state, path.Length - 1 == lowLevel.Cost(state) ? path : null, edits);
        }

        return new(edits ?? throw new InvalidOperationException("the group is empty"), partition.CostOf(members), 0, Evaluated: false);
    }

    public void Step()
    {
        var before = lowLevel.AllocatedBytes + (joint?.Bytes ?? 0);
        Tree.Step();
        if (++steps >= StepsBeforeJoint && RunsJoint && reasoning.JointSearch && members.Length <= JointSearch.MostAgents && !Tree.IsDone)
        {
            if (joint is null)
                lowLevel.Counters[Counter.JointSearches]++;
            joint ??= new(lowLevel.Problem, lowLevel.Distances, members, memory.Limit / 4);
            joint.Advance(JointMovesPerStep);
        }

        var bytes = BytesPerStep + lowLevel.AllocatedBytes + (joint?.Bytes ?? 0) - before;
        memory.Charge(bytes);
        charged += bytes;
    }
}
