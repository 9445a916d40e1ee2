using System.Diagnostics;
using DistributedMapf.Planning.Optimal;
using DistributedMapf.Planning.Optimal.Heuristics;
using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Bounded;

/// <summary>
/// EECBS (Li, Ruml and Koenig, "EECBS: a bounded-suboptimal search for multi-agent path finding", 2021), with its
/// relaxed bypass, symmetry reasoning, and heuristic for the nodes that have the least bound. Its plan costs at most
/// the factor times <see cref="Bound"/>.
/// Invariant: every plan obeys an open node, and each node costs at most the factor times the sum of its agents'
/// cheapest paths.
/// We depart in knowing each agent's cheapest cost exactly, and in letting an agent use some of the slack that the
/// others leave (the flex of Chan, Li, Gange, Harabor, Stuckey and Koenig, 2022).
/// </summary>
internal sealed class BoundedSearch
{
    /// <summary>For the order of the root, distances are stretched at random by up to this share.</summary>
    private const double OrderNoise = 1.0 / 8;

    private readonly LowLevel lowLevel;
    private readonly Splitter splitter;
    private readonly NodeView view;
    private readonly CoverHeuristic? heuristic;
    private readonly BoundedOpenLists open;
    private readonly SeededRandom random;
    private readonly double factor;
    private readonly bool bypasses;

    // The root while it is being planned, one agent at a time.
    private readonly Stack<int> unplanned;
    private NodeEdit? root;
    private long rootCheapestCost;

    /// <summary>Every goal must be in reach.</summary>
    public BoundedSearch(LowLevel lowLevel, SolveOptions options, SeededRandom random)
    {
        var problem = lowLevel.Problem;
        this.lowLevel = lowLevel;
        this.random = random;
        factor = options.Bound;
        bypasses = options.Reasoning.Bypass;
        splitter = new(lowLevel, options.Reasoning);
        view = new(problem);
        open = new(factor);
        heuristic = options.Reasoning.Heuristic == Heuristic.None ? null : new(lowLevel, splitter, options.Reasoning);
        int[] agents = [.. Enumerable.Range(0, problem.Starts.Length)];
        view.Reset(agents);

        // The nearest are planned first, so that few have to wait for others to cross their goals.
        unplanned = new(agents.OrderByDescending(agent =>
            lowLevel.Distances[agent][problem.Starts[agent]] * (1 + (random.NextDouble() * OrderNoise))));
    }

    /// <summary>No plan costs less; <see cref="long.MaxValue"/> if there is none.</summary>
    public long Bound { get; private set; }

    public int[][]? Solution { get; private set; }

    public bool IsFinished => Solution is not null || Bound == long.MaxValue;

    /// <summary>Takes in a lower bound, which may have been proved elsewhere.</summary>
    public void RaiseBound(long bound) => Bound = Math.Max(Bound, bound);

    /// <summary>Plans one agent of the root, or takes one node.</summary>
    public void Step()
    {
        if (unplanned.TryPop(out var agent))
        {
            AddToRoot(agent);
        }
        else
        {
            var (node, list) = open.Pop(AllowedCost(Bound));
            Take(node, list);
        }

        if (unplanned.Count == 0 && Solution is null)
            RaiseBound(open.Bound);
    }

    private long AllowedCost(long bound) => (long)(factor * bound);

    private void Push(BoundedNode node)
    {
        Debug.Assert(node.Cost - 1 <= AllowedCost(node.CheapestCost), "A node is within the factor, but for rounding.");
        open.Push(node);
    }

    private void AddToRoot(int agent)
    {
        var state = lowLevel.Unconstrained(agent);
        var cheapest = lowLevel.Cost(state);
        rootCheapestCost += cheapest;
        RaiseBound(rootCheapestCost);
        var room = AllowedCost(rootCheapestCost) - view.Cost;
        var path = lowLevel.PathWithin(
            state, view.AvoidanceTable, MostPathCost(cheapest, room, rivals: unplanned.Count));
        root = new(state, path, root);
        view.Apply(root);
        if (unplanned.Count == 0)
            Push(new(root, view.Cost, rootCheapestCost, view.Conflicts.Length) { Bound = rootCheapestCost });
    }

    /// <summary>What one path may cost: its own allowance, and a share of the slack that the others leave.</summary>
    /// <param name="cheapest">The cost of the agent's cheapest path.</param>
    /// <param name="room">What the node may cost, less the cost of the other agents' paths.</param>
    /// <param name="rivals">How many more paths are likely to need a share of the slack.</param>
    private int MostPathCost(int cheapest, long room, int rivals)
    {
        var allowance = AllowedCost(cheapest);
        var share = Math.Max(0, room - allowance) / (1 + rivals);
        return (int)Math.Clamp(Math.Min(room, allowance + share), cheapest, Time.Never - 1);
    }

    private void Take(BoundedNode node, Counter list)
    {
        // A node from CLEANUP is taken in order to raise the bound, and the others in order to get nearer to a plan.
        var raisesBound = list == Counter.CleanupNodes;
        view.TurnTo(node.Edits);
        Debug.Assert(view.Conflicts.Length == node.Conflicts, "A node knows how many conflicts it has.");
        if (node.Conflicts == 0)
        {
            AcceptOrSplitRotation(node, list);
        }
        else if (raisesBound && !node.HasHeuristic && heuristic is not null)
        {
            PushWithHeuristic(node, heuristic.Estimate(view));
        }
        else
        {
            var split = raisesBound ? StrongestSplit() : SplitOf(ref view.Conflicts[random.Next(node.Conflicts)]);
            var rightBasis = split.WithDeadline(node.Edits, view[split.Left.Agent], lowLevel);
            Expand(node, list, split.Kind, [(node.Edits, split.Left), (rightBasis, split.Right)]);
        }
    }

    private void AcceptOrSplitRotation(BoundedNode node, Counter list)
    {
        if (lowLevel.Problem.Rules.Rotations == Rotations.Forbid && RotationFinder.Find(view, lowLevel) is { } rotation)
            Expand(node, list, Counter.RingSplits, [.. rotation.Select(branch => (node.Edits, branch))]);
        else
            Solution = [.. view.Members.ToArray().Select(agent => view[agent].Path)];
    }

    /// <summary>Puts the node back with a better bound, unless the heuristic shows that it has no plan.</summary>
    private void PushWithHeuristic(BoundedNode node, long extraCost)
    {
        if (extraCost >= Time.Never)
            return;
        Push(new(node.Edits, node.Cost, node.CheapestCost, node.Conflicts)
        {
            Bound = Math.Max(node.Bound, node.CheapestCost + extraCost),
            HasHeuristic = true,
        });
    }

    private Split SplitOf(ref OpenConflict entry)
    {
        var first = view[entry.Conflict.First];
        var second = view[entry.Conflict.Second];
        entry.Split ??= lowLevel.IsCheapest(first) && lowLevel.IsCheapest(second)
            ? splitter.For(entry.Conflict, first, second)
            : splitter.ForAnyPaths(entry.Conflict, first, second);
        return entry.Split;
    }

    /// <summary>The split whose cheaper child gains most; among those, the one whose dearer child does.</summary>
    private Split StrongestSplit()
    {
        var best = SplitOf(ref view.Conflicts[0]);
        foreach (ref var entry in view.Conflicts)
        {
            var split = SplitOf(ref entry);
            if ((split.LeastGain, split.MostGain).CompareTo((best.LeastGain, best.MostGain)) > 0)
                best = split;
        }

        return best;
    }

    private void Expand(BoundedNode node, Counter list, Counter splitKind, (NodeEdit Basis, Branch Branch)[] branches)
    {
        List<BoundedNode> children = [];
        foreach (var (basis, branch) in branches)
        {
            if (MakeChild(node, basis, branch) is not { } child)
                continue;
            if (list != Counter.CleanupNodes && TryBypass(node, child, branch.Agent))
                return;
            children.Add(child);
        }

        lowLevel.Counters[Counter.Expanded]++;
        lowLevel.Counters[list]++;
        lowLevel.Counters[splitKind]++;
        lowLevel.Counters[Counter.Generated] += children.Count;
        if (children.MinBy(child => (open.Estimate(child), child.Conflicts)) is { } best)
            open.Learn(node, best);
        children.ForEach(Push);
    }

    /// <summary>
    /// If the child has fewer conflicts at an allowed cost, the node adopts its path without the constraints.
    /// </summary>
    private bool TryBypass(BoundedNode node, BoundedNode child, int agent)
    {
        var isAllowed = child.Cost <= AllowedCost(Math.Min(Bound, node.CheapestCost));
        if (!bypasses || !isAllowed || child.Conflicts >= node.Conflicts || child.Edits.Path is not { } path)
            return false;
        lowLevel.Counters[Counter.Bypasses]++;
        var edits = new NodeEdit(view[agent].State, path, node.Edits);
        Push(new(edits, child.Cost, node.CheapestCost, child.Conflicts) { Bound = node.Bound });
        return true;
    }

    /// <summary>Null if the agent has no path. Leaves the view on the parent.</summary>
    private BoundedNode? MakeChild(BoundedNode parent, NodeEdit basis, Branch branch)
    {
        var before = view[branch.Agent];
        var state = lowLevel.With(before.State, branch.Constraints);
        var cheapest = lowLevel.Cost(state);
        if (cheapest == Time.Never)
            return null;
        var cheapestCost = parent.CheapestCost + cheapest - lowLevel.Cost(before.State);
        var costOfOthers = parent.Cost - before.Cost;
        var room = AllowedCost(Math.Min(cheapestCost, Bound)) - costOfOthers;
        var path = lowLevel.PathWithin(
            state, view.AvoidanceTable, MostPathCost(cheapest, room, rivals: parent.Conflicts));
        var addedConflicts = view.CountConflicts(branch.Agent, path) - view.CountConflicts(branch.Agent, before.Path);
        var cost = costOfOthers + path.Length - 1;
        return new(new(state, path, basis), cost, cheapestCost, parent.Conflicts + addedConflicts)
        {
            Bound = Math.Max(parent.Bound, cheapestCost),
        };
    }
}
