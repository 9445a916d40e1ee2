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
internal sealed class TreeSearch(LowLevel lowLevel, Splitter splitter, Reasoning reasoning, CoverHeuristic? heuristic, Counters counters, int seed)
{
    private readonly bool forbidsRings = lowLevel.Problem.Rules.Rotations == Rotations.Forbid;
    private readonly bool closesGoals = lowLevel.Problem.Rules.AtGoal == AtGoal.Stay;

    public NodeView View { get; } = new(lowLevel.Problem);

    public OpenList Open { get; } = new();

    /// <summary>The cost of the best plan known, here or elsewhere; only cheaper ones are sought.</summary>
    public long Ceiling { get; set; }

    /// <summary>The best plan found here: a path for each member.</summary>
    public int[][]? Solution { get; private set; }

    public bool IsDone => Open.Bound >= Ceiling;

    /// <summary>Starts over with no open node.</summary>
    public void Reset(int[] members, int[][]? bystanders = null)
    {
        View.Reset(members, bystanders);
        Open.Clear();
        (Ceiling, Solution) = (long.MaxValue, null);
    }

    /// <summary>Takes the best open node and evaluates, improves or expands it.</summary>
    public void Step()
    {
        lowLevel.Cancellation.ThrowIfCancellationRequested();
        var node = Open.Pop();
        View.TurnTo(node.Edits);
        if (!node.Evaluated)
        {
            if (Evaluate(node) is not { } evaluated || evaluated.Bound >= Ceiling)
                return;
            node = evaluated;
            if (node.Conflicts > 0 && Open.HasBetterThan(node))
            {
                Open.Push(node);
                return;
            }
        }

        if (node.Conflicts > 0)
            Expand(node, Choose());
        else if (forbidsRings && RingFinder.Find(View, lowLevel) is { } ring)
            ExpandRing(node, ring);
        else
            Accept();
    }

    private Node? Evaluate(Node node)
    {
        foreach (var edit in View.Unplanned)
        {
            if (lowLevel.Cost(edit.State) == Time.Never)
                return null;
            edit.Path = lowLevel.Path(edit.State, View.Occupancy);
            View.Apply(edit);
        }

        if ((closesGoals ? AvoidClosedGoals(node.Edits) : node.Edits) is not { } edits)
            return null;
        var bound = Math.Max(node.Bound, View.Cost);
        if (heuristic is not null && bound < Ceiling)
        {
            var estimate = heuristic.Estimate(View);
            if (estimate >= Time.Never)
                return null;
            if (View.Cost + estimate > bound)
            {
                bound = View.Cost + estimate;
                counters[Counter.HeuristicRaises]++;
            }
        }

        return new(edits, bound, View.Conflicts.Length, Evaluated: true);
    }

    /// <summary>
    /// An agent with a deadline closes its goal to all others from then on. Only those who run into it are told, so the
    /// rest keep their states and all that is remembered of them.
    /// </summary>
    private Edit? AvoidClosedGoals(Edit edits)
    {
        for (var index = 0; index < View.Conflicts.Length; index++)
        {
            var conflict = View.Conflicts[index].Conflict;
            var (parked, mover) = lowLevel.Problem.Goals[conflict.First] == conflict.Vertex ? (conflict.First, conflict.Second) : (conflict.Second, conflict.First);
            if (conflict.IsSwap || lowLevel.Problem.Goals[parked] != conflict.Vertex || View[parked].State.MaxCost > conflict.Time)
                continue;
            var state = lowLevel.With(View[mover].State, [Constraint.During(conflict.Vertex, View[parked].State.MaxCost, Time.Never)]);
            if (lowLevel.Cost(state) == Time.Never)
                return null;
            edits = new(state, lowLevel.Path(state, View.Occupancy), edits);
            View.Apply(edits);
            index = -1;
        }

        return edits;
    }

    private Split Choose()
    {
        Split? best = null;
        var bestRank = (long.MinValue, 0UL);
        foreach (ref var open in View.Conflicts)
        {
            var split = open.Split ??= splitter.For(open.Conflict, View[open.Conflict.First], View[open.Conflict.Second]);
            var rank = SplitRank.Of(reasoning.ConflictOrder, open, split);
            if (rank < bestRank.MinValue)
                continue;
            var lot = SeededRandom.Mix(Fingerprint.Of(seed, open.Conflict.First, open.Conflict.Second, open.Conflict.Vertex, open.Conflict.Time).Low);
            if (rank > bestRank.MinValue || lot > bestRank.Item2)
                (best, bestRank) = (split, (rank, lot));
        }

        return best ?? throw new InvalidOperationException("there is no conflict to split");
    }

    private void Expand(Node node, Split split)
    {
        if (TryBypass(node, split.Left, out var leftPath) || TryBypass(node, split.Right, out var rightPath))
            return;
        counters[Counter.Expanded]++;
        counters[split.Kind]++;
        if (split.LeastGain > 0)
            counters[Counter.CardinalSplits]++;
        Push(node, node.Edits, split.Left, leftPath);
        var held = View[split.Left.Agent];
        Push(node, split.Deadline.Length == 0 ? node.Edits : new(lowLevel.With(held.State, split.Deadline), held.Path, node.Edits), split.Right, rightPath);
    }

    private void ExpandRing(Node node, List<Branch> branches)
    {
        counters[Counter.Expanded]++;
        counters[Counter.RingSplits]++;
        foreach (var branch in branches)
            Push(node, node.Edits, branch, null);
    }

    /// <summary>If the branch has a path of the same cost and fewer conflicts, the node adopts it without the constraints.</summary>
    private bool TryBypass(Node node, in Branch branch, out int[]? path)
    {
        path = null;
        if (!reasoning.Bypass || branch.Gain > 0)
            return false;
        var party = View[branch.Agent];
        path = lowLevel.Path(lowLevel.With(party.State, branch.Constraints), View.Occupancy);
        var saved = View.Occupancy.CountConflicts(branch.Agent, party.Path) - View.Occupancy.CountConflicts(branch.Agent, path);
        if (saved <= 0)
            return false;
        counters[Counter.Bypasses]++;
        Open.Push(new(new(party.State, path, node.Edits), node.Bound, node.Conflicts - saved, Evaluated: false));
        return true;
    }

    private void Push(Node parent, Edit edits, in Branch branch, int[]? path)
    {
        var bound = Math.Max(parent.Bound, View.Cost + branch.Gain);
        if (branch.Gain == Time.Never || bound >= Ceiling)
            return;
        counters[Counter.Generated]++;
        Open.Push(new(new(lowLevel.With(View[branch.Agent].State, branch.Constraints), path, edits), bound, parent.Conflicts - 1, Evaluated: false));
    }

    private void Accept()
    {
        Ceiling = View.Cost;
        Solution = new int[View.Members.Length][];
        for (var index = 0; index < Solution.Length; index++)
            Solution[index] = View[View.Members[index]].Path;
    }
}
