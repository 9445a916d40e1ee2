using System.Diagnostics;
using DistributedMapf.Planning.Covering;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Best-first search of one group's constraint tree in continuous time, a step at a time, with the constraints of
/// Walker, Sturtevant and Felner (2020). We add a heuristic and many-way splits from pairs that are solved alone,
/// disjoint splitting, splits by cost, and bypasses.
/// Invariant: every plan for the group that is cheaper than <see cref="Ceiling"/> obeys the constraints of an open
/// node, and costs at least that node's bound. So <see cref="Solution"/> is optimal once the search is done.
/// A node is evaluated in stages, and goes back into the queue whenever its bound rises above the next node's.
/// </summary>
/// <param name="pathfinder">The low level.</param>
/// <param name="routeIndex">Holds the routes of the agents outside the group.</param>
/// <param name="splitter">Makes the constraints.</param>
/// <param name="reasoning">The techniques to use.</param>
/// <param name="pairs">Null to do without a heuristic.</param>
internal sealed class ContinuousTreeSearch(
    Pathfinder pathfinder,
    RouteIndex routeIndex,
    ContinuousSplitter splitter,
    Reasoning reasoning,
    ContinuousPairSolver? pairs)
{
    private const long BytesPerNode = 200;
    private const long BytesPerMember = 16;
    private const long BytesPerDependency = 64;

    private readonly WorkMeter meter = pathfinder.Meter;
    private readonly RouteChooser chooser = new(pathfinder, routeIndex, reasoning.Bypass);
    private readonly ConflictChooser conflictChooser = new(pathfinder, splitter, reasoning.ConflictOrder);
    private readonly VertexCover cover = new();
    private readonly MutexCheck mutex = new(pathfinder.Collisions, pathfinder.Meter);
    private readonly PriorityQueue<ContinuousNode, Priority> open = new();

    // The bound of each member in the node that was last given to LoadCosts.
    private long[] costs = [];
    private long pushes;
    private long chargedBytes;

    public int[] Members => chooser.Members;

    /// <summary>The cost of the best plan that is known, here or elsewhere.</summary>
    public long Ceiling { get; set; }

    /// <summary>The best plan that was found here.</summary>
    public ContinuousNode? Solution { get; private set; }

    /// <summary>The least bound of the open nodes; <see cref="Ticks.Never"/> if there are none.</summary>
    public long Bound => open.TryPeek(out _, out var priority) ? priority.Bound : Ticks.Never;

    public bool IsDone => Bound >= Ceiling;

    public IEnumerable<ContinuousNode> Open => open.UnorderedItems.Select(item => item.Element);

    public long Expanded { get; private set; }

    /// <summary>Turns to a group, with no open node yet.</summary>
    public void Begin(int[] members)
    {
        chooser.Begin(members);
        open.Clear();
        Charge(-chargedBytes);
        Ceiling = Ticks.Never;
        Solution = null;
        Expanded = 0;
        costs = new long[members.Length];
    }

    /// <summary>Adds a node, unless it cannot lead to a better plan than the best.</summary>
    public void Push(ContinuousNode node)
    {
        if (node.Bound >= Ceiling)
            return;
        pushes++;
        open.Enqueue(node, new(node.Bound, node.Conflicts.Length, pushes));
    }

    public ContinuousNode Pop() => open.Dequeue();

    /// <summary>Takes the best open node and evaluates, accepts or expands it.</summary>
    public void Step()
    {
        var node = Pop();
        meter.Spend(1);
        var isReady = node.IsEvaluated || (MakeCostsExact(node) && Evaluate(node));
        if (!isReady)
            Push(node);
        else if (node.Conflicts.Length == 0)
            Accept(node);
        else
            Expand(node);
    }

    private void Accept(ContinuousNode node)
    {
        Debug.Assert(node.Cost == node.Routes.Sum(route => route?.Cost), "An evaluated node's routes have its cost.");
        Solution = node;
        Ceiling = node.Cost;
    }

    /// <summary>Works out the members' costs, but stops and gives false once the node is no longer the best.</summary>
    private bool MakeCostsExact(ContinuousNode node)
    {
        RaiseBound(node);
        if (!IsBest(node))
            return false;
        var hasRefined = false;
        foreach (var state in node.States)
        {
            if (state.IsExact)
                continue;
            var slack = Math.Min(Bound, Ceiling) - node.Cost;
            pathfinder.Refine(state, state.Bound + slack);
            var isTooDear = node.Cost > Bound || node.Cost >= Ceiling;
            if (!state.IsExact || isTooDear)
            {
                RaiseBound(node);
                return false;
            }

            hasRefined = true;
        }

        if (hasRefined)
            RaiseBound(node);
        return IsBest(node);
    }

    /// <summary>
    /// Gives the node its routes, conflicts and dependencies; false if it is then no longer the best.
    /// </summary>
    private bool Evaluate(ContinuousNode node)
    {
        Charge(chooser.Complete(node));
        node.IsEvaluated = true;
        if (pairs is null || Members.Length == 2)
            return true;

        // A pair whose inherited dependency is not yet met needs no new one.
        LoadCosts(node);
        List<DependencyEdge> dependencies = [.. node.Dependencies.Where(edge => edge.Shortfall(costs) > 0)];
        foreach (var conflict in node.Conflicts)
        {
            var first = chooser.IndexOf(conflict.First);
            var second = chooser.IndexOf(conflict.Second);
            if (!dependencies.Exists(edge => edge.Joins(first, second)))
                dependencies.Add(new(first, second, pairs.Solve(node.States[first], node.States[second]).Options()));
        }

        node.Dependencies = [.. dependencies];
        Charge(BytesPerDependency * dependencies.Count);
        RaiseBound(node);
        return IsBest(node);
    }

    private bool IsBest(ContinuousNode node) => node.Bound <= Bound && node.Bound < Ceiling;

    /// <summary>Raises the node's bound to its cost plus the cover of its dependencies.</summary>
    private void RaiseBound(ContinuousNode node)
    {
        LoadCosts(node);
        var bound = node.Cost;
        if (bound < Ticks.Never && node.Dependencies.Length > 0)
        {
            cover.Clear();
            foreach (var edge in node.Dependencies)
                cover.Add(edge);
            bound += SolveCover();
        }

        node.Bound = Math.Max(node.Bound, bound);
    }

    private long SolveCover()
    {
        var extraCost = cover.Solve(costs);
        meter.Spend(cover.Branches);
        return Math.Min(extraCost, Ticks.Never);
    }

    private void Expand(ContinuousNode node)
    {
        meter.Count(ContinuousCounter.Expanded);
        Expanded++;
        LoadCosts(node);
        var isResolvedByPair = DearestDependency(node) is { } edge
            && (TrySplitByLeaves(node, edge) || TryBypassByPairSolution(node, edge));
        if (!isResolvedByPair)
            SplitInTwo(node);
    }

    private DependencyEdge? DearestDependency(ContinuousNode node)
    {
        DependencyEdge? dearest = null;
        var mostShortfall = -1L;
        foreach (var edge in node.Dependencies)
        {
            var shortfall = edge.Shortfall(costs);
            if (shortfall <= mostShortfall)
                continue;
            dearest = edge;
            mostShortfall = shortfall;
        }

        return dearest;
    }

    private PairLeaves? LeavesOf(ContinuousNode node, DependencyEdge pair) =>
        pairs?.Solve(node.States[pair.First], node.States[pair.Second]);

    /// <summary>If the pair cannot keep its costs, makes a child for each leaf of the pair's own tree.</summary>
    private bool TrySplitByLeaves(ContinuousNode node, DependencyEdge pair)
    {
        if (LeavesOf(node, pair) is not { } leaves)
            return false;
        var latest = pair with { Options = leaves.Options() };
        if (latest.Shortfall(costs) == 0)
            return false;

        // The first leaf is pushed last, so that it goes first among equals.
        var boundOfOthers = BoundOfOthers(node, pair);
        for (var leaf = leaves.States.Length - 1; leaf >= 0; leaf--)
        {
            var (first, second) = leaves.States[leaf];
            Route?[]? hints = null;
            if (leaf == 0 && leaves.Solution is { } solution)
            {
                hints = new Route[Members.Length];
                hints[pair.First] = solution.First;
                hints[pair.Second] = solution.Second;
            }

            AddChild(node, boundOfOthers + first.Bound + second.Bound, hints, first, second);
        }

        return true;
    }

    /// <summary>What the members outside a pair cost at least, with the dependencies among themselves.</summary>
    private long BoundOfOthers(ContinuousNode node, DependencyEdge pair)
    {
        cover.Clear();
        foreach (var edge in node.Dependencies)
        {
            if (!edge.Touches(pair.First) && !edge.Touches(pair.Second))
                cover.Add(edge);
        }

        return node.Cost - costs[pair.First] - costs[pair.Second] + SolveCover();
    }

    private bool TryBypassByPairSolution(ContinuousNode node, DependencyEdge pair) =>
        LeavesOf(node, pair)?.Solution is var (firstRoute, secondRoute)
        && TryBypass(node, pair.First, pair.Second, firstRoute, secondRoute);

    private void SplitInTwo(ContinuousNode node)
    {
        var (conflict, risingSides) = conflictChooser.Choose(node, chooser);
        var isAtGoal = conflict.IsAtGoal;
        var suitsMutex = reasoning.Mutex && Members.Length == 2 && risingSides == 0 && !isAtGoal;
        if (suitsMutex && TryMutex(node))
            return;
        if (isAtGoal)
            meter.Count(ContinuousCounter.TargetSplits);

        var first = StateOf(node, conflict.First);
        var second = StateOf(node, conflict.Second);
        var (onFirst, onSecond) = splitter.Split(conflict);
        AddChild(node, pathfinder.Child(first, onFirst));
        if (reasoning.Disjoint && splitter.Opposite(onFirst) is { } opposite)
            AddChild(node, pathfinder.Child(second, onSecond), pathfinder.Child(first, opposite));
        else
            AddChild(node, pathfinder.Child(second, onSecond));
    }

    private ContinuousAgent StateOf(ContinuousNode node, int agent) => node.States[chooser.IndexOf(agent)];

    /// <summary>
    /// For a group of two. If they cannot both keep their costs, splits by cost: either the first pays more, or it does
    /// not and the second does. If they can, tries the way that the check has found as a bypass.
    /// </summary>
    private bool TryMutex(ContinuousNode node)
    {
        var first = node.States[0];
        var second = node.States[1];
        if (!mutex.AreMutex(pathfinder.MddOf(first), pathfinder.MddOf(second)))
            return mutex.Witness is { } witness && TryBypass(node, 0, 1, firstHint: null, witness);

        meter.Count(ContinuousCounter.MutexSplits);
        AddChild(node, pathfinder.Child(first, [ContinuousConstraint.ArriveAfter(first.Bound)]));
        var firstOnTime = pathfinder.Child(first, [ContinuousConstraint.ArriveBy(first.Bound)]);
        AddChild(node, firstOnTime, pathfinder.Child(second, [ContinuousConstraint.ArriveAfter(second.Bound)]));
        return true;
    }

    /// <summary>
    /// Chooses two members' routes again, steered by routes that are known to fit together. If that leaves fewer
    /// conflicts, the result takes the node's place.
    /// </summary>
    private bool TryBypass(ContinuousNode node, int first, int second, Route? firstHint, Route secondHint)
    {
        if (!reasoning.Bypass)
            return false;
        var hints = new Route?[Members.Length];
        hints[first] = firstHint;
        hints[second] = secondHint;
        var bypass = new ContinuousNode(node, node.States, [.. node.Routes], node.Bound) { Hints = hints };
        bypass.Routes[first] = null;
        bypass.Routes[second] = null;
        Evaluate(bypass);
        if (bypass.Conflicts.Length >= node.Conflicts.Length)
            return false;
        meter.Count(ContinuousCounter.Bypasses);
        Push(bypass);
        return true;
    }

    private void AddChild(ContinuousNode parent, params ReadOnlySpan<ContinuousAgent> changed) =>
        AddChild(parent, parent.Bound, hints: null, changed);

    private void AddChild(
        ContinuousNode parent,
        long bound,
        Route?[]? hints,
        params ReadOnlySpan<ContinuousAgent> changed)
    {
        var child = new ContinuousNode(parent, [.. parent.States], [.. parent.Routes], parent.Bound) { Hints = hints };
        foreach (var state in changed)
        {
            var index = chooser.IndexOf(state.Agent);
            child.States[index] = state;
            child.Routes[index] = null;
        }

        child.Bound = Math.Max(child.Bound, Math.Max(bound, child.Cost));
        meter.Count(ContinuousCounter.Generated);
        Charge(BytesPerNode + (BytesPerMember * Members.Length));
        Push(child);
    }

    private void LoadCosts(ContinuousNode node)
    {
        for (var index = 0; index < costs.Length; index++)
            costs[index] = node.States[index].Bound;
    }

    private void Charge(long bytes)
    {
        chargedBytes += bytes;
        meter.Charge(bytes);
    }

    /// <summary>
    /// The least bound goes first, then the fewest conflicts, and then the node that was pushed last.
    /// </summary>
    private readonly record struct Priority(long Bound, int Conflicts, long PushNumber) : IComparable<Priority>
    {
        public int CompareTo(Priority other)
        {
            if (Bound != other.Bound)
                return Bound.CompareTo(other.Bound);
            if (Conflicts != other.Conflicts)
                return Conflicts.CompareTo(other.Conflicts);
            return other.PushNumber.CompareTo(PushNumber);
        }
    }
}
