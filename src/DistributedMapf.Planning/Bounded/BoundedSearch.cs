using DistributedMapf.Planning.Optimal;
using DistributedMapf.Planning.Optimal.Heuristics;
using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Bounded;

/// <summary>
/// EECBS (Li, Ruml and Koenig, "EECBS: a bounded-suboptimal search for multi-agent path finding", 2021), with its relaxed
/// bypass, symmetry reasoning, and heuristic for nodes that hold the bound down. Its plan costs at most the factor times
/// <see cref="Bound"/>. Invariant: every plan obeys an open node, and each node costs at most the factor times the sum
/// of its agents' cheapest paths.
/// We depart in knowing each agent's cheapest cost exactly, and in letting an agent use some of the slack that the
/// others leave (the flex of Chan, Li, Gange, Harabor, Stuckey and Koenig, 2022).
/// </summary>
internal sealed class BoundedSearch
{
    private readonly LowLevel lowLevel;
    private readonly Splitter splitter;
    private readonly NodeView view;
    private readonly CoverHeuristic? heuristic;
    private readonly CandidateLists lists;
    private readonly SeededRandom random;
    private readonly Stack<int> unplanned;
    private readonly double factor;
    private readonly bool bypasses;
    private Edit? root;
    private long rootCheapest;

    /// <summary>Every goal must be in reach.</summary>
    public BoundedSearch(LowLevel lowLevel, SolveOptions options, SeededRandom random)
    {
        (this.lowLevel, this.random, factor, bypasses) = (lowLevel, random, options.Bound, options.Reasoning.Bypass);
        (splitter, view, lists) = (new(lowLevel, options.Reasoning), new(lowLevel.Problem), new(factor));
        heuristic = options.Reasoning.Heuristic == Heuristic.None ? null : new(lowLevel, splitter, options.Reasoning);
        int[] agents = [.. Enumerable.Range(0, lowLevel.Problem.Starts.Length)];
        view.Reset(agents);

        // The nearest are planned first, so that few have to wait for others to cross their goals.
        unplanned = new(agents.OrderByDescending(agent => lowLevel.Distances[agent][lowLevel.Problem.Starts[agent]] * (1 + (random.NextDouble() / 8))));
    }

    /// <summary>No plan costs less; <see cref="long.MaxValue"/> if there is none. A bound proved elsewhere may be set.</summary>
    public long Bound { get; set => field = Math.Max(field, value); }

    public int[][]? Solution { get; private set; }

    public bool IsFinished => Solution is not null || Bound == long.MaxValue;

    /// <summary>Plans one agent of the root, or takes one node.</summary>
    public void Step()
    {
        if (unplanned.TryPop(out var agent))
            GrowRoot(agent);
        else
            Take(lists.Pop(Allowed(Bound)));
        if (unplanned.Count == 0 && Solution is null)
            Bound = lists.Bound;
    }

    private long Allowed(long bound) => (long)(factor * bound);

    private void GrowRoot(int agent)
    {
        var state = lowLevel.Unconstrained(agent);
        var cheapest = lowLevel.Cost(state);
        Bound = rootCheapest += cheapest;
        root = new(state, lowLevel.PathWithin(state, view.Occupancy, Most(cheapest, Allowed(rootCheapest) - view.Cost, unplanned.Count)), root);
        view.Apply(root);
        if (unplanned.Count == 0)
            lists.Push(new(root, view.Cost, rootCheapest, view.Conflicts.Length) { Bound = rootCheapest });
    }

    /// <summary>What one path may cost: its own allowance and a share of the slack, within what the node has room for.</summary>
    private int Most(int cheapest, long room, int rivals)
    {
        var own = Allowed(cheapest);
        var share = Math.Max(0, room - own) / (1 + rivals);
        return (int)Math.Clamp(Math.Min(room, own + share), cheapest, Time.Never - 1);
    }

    private void Take((Candidate Node, Counter List) taken)
    {
        var (node, raisesBound) = (taken.Node, taken.List == Counter.CleanupNodes);
        view.TurnTo(node.Edits);
        if (node.Conflicts == 0)
        {
            if (lowLevel.Problem.Rules.Rotations == Rotations.Forbid && RingFinder.Find(view, lowLevel) is { } ring)
                Expand(node, taken.List, Counter.RingSplits, [.. ring.Select(branch => (node.Edits, branch))]);
            else
                Solution = [.. view.Members.ToArray().Select(agent => view[agent].Path)];
        }
        else if (raisesBound && !node.HasHeuristic && heuristic is not null)
        {
            if (heuristic.Estimate(view) is < Time.Never and var extra)
                lists.Push(new(node.Edits, node.Cost, node.Cheapest, node.Conflicts) { Bound = Math.Max(node.Bound, node.Cheapest + extra), HasHeuristic = true });
        }
        else
        {
            var split = raisesBound ? Strongest() : SplitOf(ref view.Conflicts[random.Next(node.Conflicts)]);
            Expand(node, taken.List, split.Kind, [(node.Edits, split.Left), (split.WithDeadline(node.Edits, view[split.Left.Agent], lowLevel), split.Right)]);
        }
    }

    private Split SplitOf(ref OpenConflict open)
    {
        var (first, second) = (view[open.Conflict.First], view[open.Conflict.Second]);
        return open.Split ??= lowLevel.IsCheapest(first) && lowLevel.IsCheapest(second) ? splitter.For(open.Conflict, first, second) : splitter.ForAnyPaths(open.Conflict, first, second);
    }

    private Split Strongest()
    {
        var best = SplitOf(ref view.Conflicts[0]);
        foreach (ref var open in view.Conflicts)
        {
            var split = SplitOf(ref open);
            best = (split.LeastGain, split.MostGain).CompareTo((best.LeastGain, best.MostGain)) > 0 ? split : best;
        }

        return best;
    }

    private void Expand(Candidate node, Counter list, Counter kind, (Edit Basis, Branch Branch)[] branches)
    {
        List<Candidate> children = [];
        foreach (var (basis, branch) in branches)
        {
            if (Child(node, basis, branch) is not { } child)
                continue;
            if (bypasses && list != Counter.CleanupNodes && child.Conflicts < node.Conflicts && child.Cost <= Allowed(Math.Min(Bound, node.Cheapest)) && child.Edits.Path is { } path)
            {
                lowLevel.Counters[Counter.Bypasses]++;
                lists.Push(new(new(view[branch.Agent].State, path, node.Edits), child.Cost, node.Cheapest, child.Conflicts) { Bound = node.Bound });
                return;
            }

            children.Add(child);
        }

        foreach (var counter in (ReadOnlySpan<Counter>)[Counter.Expanded, list, kind])
            lowLevel.Counters[counter]++;
        lowLevel.Counters[Counter.Generated] += children.Count;
        if (children.MinBy(child => (lists.Guess(child), child.Conflicts)) is { } best)
            lists.Learn(node, best);
        children.ForEach(lists.Push);
    }

    /// <summary>Null if the agent has no path. Leaves the view on the parent.</summary>
    private Candidate? Child(Candidate parent, Edit basis, Branch branch)
    {
        var party = view[branch.Agent];
        var state = lowLevel.With(party.State, branch.Constraints);
        if (lowLevel.Cost(state) == Time.Never)
            return null;
        var (cheapest, others) = (parent.Cheapest + lowLevel.Cost(state) - lowLevel.Cost(party.State), parent.Cost - party.Cost);
        var path = lowLevel.PathWithin(state, view.Occupancy, Most(lowLevel.Cost(state), Allowed(Math.Min(cheapest, Bound)) - others, parent.Conflicts));
        var conflicts = parent.Conflicts + view.CountConflicts(branch.Agent, path) - view.CountConflicts(branch.Agent, party.Path);
        return new(new(state, path, basis), others + path.Length - 1, cheapest, conflicts) { Bound = Math.Max(parent.Bound, cheapest) };
    }
}
