using System.Diagnostics;
using DistributedMapf.Planning.Optimal.Heuristics;
using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>
/// The high level of conflict-based search (Sharon et al., 2015) with bypass (Boyarski et al., 2015), over some of a
/// problem's agents, one node at a time. Invariant: every plan cheaper than <see cref="Ceiling"/> that obeys the nodes
/// it was given obeys an open node, and costs at least that node's bound.
/// A child's path and heuristic are worked out only when it is first taken from the open list.
/// </summary>
internal sealed class TreeSearch
{
    private readonly LowLevel lowLevel;
    private readonly Splitter splitter;
    private readonly NodeEvaluator evaluator;
    private readonly SplitChooser chooser;
    private readonly Counters counters;
    private readonly bool bypasses;

    public TreeSearch(LowLevel lowLevel, Splitter splitter, Reasoning reasoning, Counters counters, int seed)
    {
        this.lowLevel = lowLevel;
        this.splitter = splitter;
        this.counters = counters;
        bypasses = reasoning.Bypass;
        View = new(lowLevel.Problem);
        var heuristic = reasoning.Heuristic == Heuristic.None
            ? null
            : new CoverHeuristic(lowLevel, splitter, reasoning);
        evaluator = new(lowLevel, View, heuristic);
        chooser = new(View, splitter, evaluator, reasoning.ConflictOrder, counters, seed);
    }

    public NodeView View { get; }

    public OpenList Open { get; } = new();

    /// <summary>The cost of the best plan known, here or elsewhere; only cheaper ones are sought.</summary>
    public long Ceiling { get; set; }

    /// <summary>The best plan found here: a path for each member.</summary>
    public int[][]? Solution { get; private set; }

    /// <summary>Whether the tree is expected to grow large enough to repay looking ahead.</summary>
    public bool IsHard { get; set; }

    public bool IsDone => Open.Bound >= Ceiling;

    /// <summary>Starts over with no open node. See <see cref="NodeView.Reset"/>.</summary>
    public void Reset(int[] members, int[][]? bystanders = null)
    {
        View.Reset(members, bystanders);
        Open.Clear();
        Ceiling = long.MaxValue;
        Solution = null;
    }

    /// <summary>Takes the best open node and evaluates, improves or expands it.</summary>
    public void Step()
    {
        lowLevel.Cancellation.ThrowIfCancellationRequested();
        var node = Open.Pop();
        if (node.Evaluated)
            View.TurnTo(node.Edits);
        else if (!Evaluate(ref node))
            return;

        if (node.Conflicts > 0)
        {
            Expand(node, chooser.Choose(node.Edits, IsHard));
        }
        else if (lowLevel.Problem.Rules.Rotations == Rotations.Forbid
            && RotationFinder.Find(View, lowLevel) is { } rotation)
        {
            ExpandRotation(node, rotation);
        }
        else
        {
            Accept();
        }
    }

    /// <summary>False if the node is dropped, or put back because another is now better.</summary>
    private bool Evaluate(ref TreeNode node)
    {
        if (evaluator.Complete(node.Edits) is not { } edits)
            return false;
        var estimate = evaluator.Estimate();
        if (estimate > Math.Max(node.Bound, View.Cost))
            counters[Counter.HeuristicRaises]++;
        node = new(edits, Math.Max(node.Bound, estimate), View.Conflicts.Length, Evaluated: true);
        if (node.Bound >= Ceiling)
            return false;
        if (node.Conflicts == 0 || !Open.HasBetterThan(node))
            return true;
        Open.Push(node);
        return false;
    }

    private void Expand(TreeNode node, Split split)
    {
        if (TryBypass(node, split.Left, out var leftPath) || TryBypass(node, split.Right, out var rightPath))
            return;
        if (TryJointBypass(node, split))
            return;
        counters[Counter.Expanded]++;
        counters[split.Kind]++;
        if (split.LeastGain > 0)
            counters[Counter.CardinalSplits]++;
        Push(node, node.Edits, split.Left, leftPath);
        Push(node, evaluator.WithDeadline(node.Edits, split), split.Right, rightPath);
    }

    private void ExpandRotation(TreeNode node, List<Branch> branches)
    {
        counters[Counter.Expanded]++;
        counters[Counter.RingSplits]++;
        foreach (var branch in branches)
            Push(node, node.Edits, branch, null);
    }

    /// <summary>
    /// If the branch has a path of the same cost and fewer conflicts, the node adopts it without the constraints.
    /// </summary>
    private bool TryBypass(TreeNode node, in Branch branch, out int[]? path)
    {
        path = null;
        if (!bypasses || branch.Gain > 0)
            return false;
        var current = View[branch.Agent];
        path = lowLevel.Path(lowLevel.With(current.State, branch.Constraints), View.AvoidanceTable);
        var saved = View.CountConflicts(branch.Agent, current.Path) - View.CountConflicts(branch.Agent, path);
        if (saved <= 0)
            return false;
        counters[Counter.Bypasses]++;
        Open.Push(new(new(current.State, path, node.Edits), node.Bound, node.Conflicts - saved, Evaluated: false));
        return true;
    }

    /// <summary>
    /// Two agents may be able to keep their costs only if both change course at once, which splitting is slow to find.
    /// </summary>
    private bool TryJointBypass(TreeNode node, Split split)
    {
        var left = View[split.Left.Agent];
        var right = View[split.Right.Agent];
        if (!bypasses || split.MostGain > 0 || splitter.Guide(left, right) is not { } guide)
            return false;

        // With the guide in place for one agent, the other finds the way past it. The guide may break constraints, so
        // its agent is then planned again around the other.
        var other = guide.Agent == left.Agent ? right : left;
        View.Apply(new(guide.State, guide.Path, null));
        var edits = new NodeEdit(other.State, lowLevel.Path(other.State, View.AvoidanceTable), node.Edits);
        View.Apply(edits);
        edits = new(guide.State, lowLevel.Path(guide.State, View.AvoidanceTable), edits);
        View.Apply(edits);
        if (View.Conflicts.Length >= node.Conflicts)
        {
            View.TurnTo(node.Edits);
            return false;
        }

        counters[Counter.Bypasses]++;
        Open.Push(new(edits, node.Bound, View.Conflicts.Length, Evaluated: false));
        return true;
    }

    private void Push(TreeNode parent, NodeEdit basis, in Branch branch, int[]? path)
    {
        var bound = Math.Max(parent.Bound, View.Cost + branch.Gain);
        if (branch.Gain == Time.Never || bound >= Ceiling)
            return;
        counters[Counter.Generated]++;
        Open.Push(new(evaluator.Child(basis, branch, path), bound, parent.Conflicts - 1, Evaluated: false));
    }

    private void Accept()
    {
        Debug.Assert(View.Conflicts.IsEmpty, "A plan has no conflict.");
        Debug.Assert(View.Cost < Ceiling, "Only a cheaper plan is accepted.");
        Ceiling = View.Cost;
        Solution = new int[View.Members.Length][];
        for (var index = 0; index < Solution.Length; index++)
            Solution[index] = View[View.Members[index]].Path;
    }
}
