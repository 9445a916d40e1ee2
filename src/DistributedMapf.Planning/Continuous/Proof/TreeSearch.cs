namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Best-first search of one group's constraint tree, a step at a time.
/// Invariant: every plan for the group that is cheaper than <see cref="Ceiling"/> keeps the constraints of an open node,
/// and costs at least that node's bound. A node goes back into the queue whenever its bound rises above the next one's.
/// </summary>
/// <param name="paths">The low level.</param>
/// <param name="traffic">Holds the routes of the agents outside the group.</param>
/// <param name="splitter">Makes the constraints.</param>
/// <param name="reasoning">The techniques to use.</param>
/// <param name="pairs">Null to do without a heuristic.</param>
internal sealed class TreeSearch(Pathfinder paths, Traffic traffic, Splitter splitter, Reasoning reasoning, PairSolver? pairs)
{
    private const int MostCandidates = 32;
    private const int BytesPerNode = 200;

    private readonly Meter meter = paths.Meter;
    private readonly RouteChooser chooser = new(paths, traffic, reasoning.Bypass);
    private readonly Cover cover = new(paths.Meter);
    private readonly MutexCheck mutex = new(paths.Hazards, paths.Meter);
    private readonly PriorityQueue<Node, Rank> open = new();
    private long[] costs = [];
    private long pushes;
    private long bytes;

    public int[] Members => chooser.Members;

    /// <summary>The cost of the best plan that is known, here or elsewhere.</summary>
    public long Ceiling { get; set; }

    /// <summary>The best plan that was found here.</summary>
    public Node? Solution { get; private set; }

    /// <summary>The least bound of the open nodes; <see cref="Ticks.Never"/> if there are none.</summary>
    public long Bound => open.TryPeek(out _, out var rank) ? rank.Estimate : Ticks.Never;

    public bool IsDone => Bound >= Ceiling;

    public IEnumerable<Node> Open => open.UnorderedItems.Select(item => item.Element);

    public long Expanded { get; private set; }

    public void Begin(int[] members)
    {
        chooser.Begin(members);
        open.Clear();
        Charge(-bytes);
        (Ceiling, Solution, Expanded, costs) = (Ticks.Never, null, 0, new long[members.Length]);
    }

    /// <summary>Among equal bounds, the fewest conflicts go first, and then the newest node.</summary>
    public void Push(Node node)
    {
        if (node.Bound < Ceiling)
            open.Enqueue(node, new(node.Bound, ((long)node.Conflicts.Length << 40) - ++pushes));
    }

    public Node Pop() => open.Dequeue();

    public void Step()
    {
        var node = Pop();
        meter.Spend(1);
        if (!node.IsAssessed && !(Settle(node) && Assess(node)))
            Push(node);
        else if (node.Conflicts.Length == 0)
            (Solution, Ceiling) = (node, node.Cost);
        else
            Expand(node);
    }

    /// <summary>Makes the costs exact; false if the node has lost its turn.</summary>
    private bool Settle(Node node)
    {
        if (!KeepsTurn(node))
            return false;
        var refined = false;
        foreach (var state in node.States)
        {
            if (state.IsExact)
                continue;
            paths.Refine(state, state.Bound + Math.Min(Bound, Ceiling) - node.Cost);
            if (!state.IsExact || node.Cost > Math.Min(Bound, Ceiling - 1))
            {
                KeepsTurn(node);
                return false;
            }

            refined = true;
        }

        return !refined || KeepsTurn(node);
    }

    private bool Assess(Node node)
    {
        Charge(chooser.Complete(node));
        node.IsAssessed = true;
        if (pairs is null || Members.Length == 2)
            return true;
        LoadCosts(node);
        List<Link> links = [.. node.Links.Where(link => link.Shortfall(costs) > 0)];
        foreach (var conflict in node.Conflicts)
        {
            var (first, second) = (chooser.PlaceOf(conflict.First), chooser.PlaceOf(conflict.Second));
            if (!links.Exists(link => link.First == first && link.Second == second))
                links.Add(new(first, second, pairs.Solve(node.States[first], node.States[second]).Options()));
        }

        node.Links = [.. links];
        Charge(64L * links.Count);
        return KeepsTurn(node);
    }

    private bool KeepsTurn(Node node)
    {
        LoadCosts(node);
        var cost = node.Cost;
        node.Bound = Math.Max(node.Bound, cost < Ticks.Never && node.Links.Length > 0 ? cost + cover.Solve(node.Links, costs) : cost);
        return node.Bound <= Bound && node.Bound < Ceiling;
    }

    private void Expand(Node node)
    {
        meter.Count(Counter.Expanded);
        Expanded++;
        LoadCosts(node);
        var link = node.Links.MaxBy(link => link.Shortfall(costs));
        if (link is not null && pairs?.Solve(node.States[link.First], node.States[link.Second]) is { } leaves && (link with { Options = leaves.Options() }).Shortfall(costs) > 0)
            SplitByLeaves(node, link, leaves);
        else if (link is null || pairs?.Solve(node.States[link.First], node.States[link.Second]).Solution is not var (one, two) || !TryBypass(node, link.First, link.Second, one, two))
            SplitInTwo(node);
    }

    private void SplitByLeaves(Node node, Link link, Leaves leaves)
    {
        var rest = node.Cost - costs[link.First] - costs[link.Second] + cover.Solve(node.Links.Where(other => !other.Touches(link.First) && !other.Touches(link.Second)), costs);
        for (var leaf = leaves.States.Length - 1; leaf >= 0; leaf--)
        {
            var (first, second) = leaves.States[leaf];
            Route?[]? hints = null;
            if (leaf == 0 && leaves.Solution is { } solution)
            {
                hints = new Route[Members.Length];
                (hints[link.First], hints[link.Second]) = solution;
            }

            AddChild(node, rest + first.Bound + second.Bound, hints, first, second);
        }
    }

    /// <summary>Takes the first conflict that raises the cost on both sides, or else on one.</summary>
    private void SplitInTwo(Node node)
    {
        var (best, bestRises) = (node.Conflicts[0], -1);
        foreach (var conflict in Candidates(node))
        {
            var split = splitter.Split(conflict);
            var rises = Rises(StateOf(node, conflict.First), split.First) + Rises(StateOf(node, conflict.Second), split.Second);
            if (rises > bestRises)
                (best, bestRises) = (conflict, rises);
            if (rises == 2)
                break;
        }

        var isAtGoal = best.FirstAct.Parks || best.SecondAct.Parks;
        if (bestRises == 0 && !isAtGoal && reasoning.Mutex && Members.Length == 2 && TryMutex(node))
            return;
        meter.Count(Counter.TargetSplits, isAtGoal ? 1 : 0);
        var (first, second, (onFirst, onSecond)) = (StateOf(node, best.First), StateOf(node, best.Second), splitter.Split(best));
        AddChild(node, 0, null, paths.Child(first, onFirst));
        if (reasoning.Disjoint && splitter.Opposite(onFirst) is { } opposite)
            AddChild(node, 0, null, paths.Child(second, onSecond), paths.Child(first, opposite));
        else
            AddChild(node, 0, null, paths.Child(second, onSecond));
    }

    private int Rises(AgentState state, Constraint[] added) => paths.Child(state, added).Bound > state.Bound ? 1 : 0;

    private AgentState StateOf(Node node, int agent) => node.States[chooser.PlaceOf(agent)];

    /// <summary>If the two members cannot both keep their costs, the first pays more, or it does not and the second does.</summary>
    private bool TryMutex(Node node)
    {
        var (first, second) = (node.States[0], node.States[1]);
        if (!mutex.AreMutex(paths.MddOf(first), paths.MddOf(second)))
            return mutex.Witness is { } witness && TryBypass(node, 0, 1, null, witness);
        meter.Count(Counter.MutexSplits);
        AddChild(node, 0, null, paths.Child(first, [Constraint.ArriveAfter(first.Bound)]));
        AddChild(node, 0, null, paths.Child(first, [Constraint.ArriveBy(first.Bound)]), paths.Child(second, [Constraint.ArriveAfter(second.Bound)]));
        return true;
    }

    /// <summary>Chooses two members' routes again, steered by routes that are known to fit. If that leaves fewer conflicts, it stands in for the node.</summary>
    private bool TryBypass(Node node, int first, int second, Route? firstHint, Route secondHint)
    {
        if (!reasoning.Bypass)
            return false;
        var twin = new Node(node, node.States, [.. node.Routes], node.Bound) { Hints = new Route[Members.Length] };
        (twin.Routes[first], twin.Routes[second], twin.Hints[first], twin.Hints[second]) = (null, null, firstHint, secondHint);
        Assess(twin);
        if (twin.Conflicts.Length >= node.Conflicts.Length)
            return false;
        meter.Count(Counter.Bypasses);
        Push(twin);
        return true;
    }

    private IEnumerable<Conflict> Candidates(Node node)
    {
        if (reasoning.ConflictOrder == ConflictOrder.Earliest)
            return [node.Conflicts.MinBy(conflict => conflict.Time)];
        var spacing = 1 + (node.Conflicts.Length / MostCandidates);
        var spread = node.Conflicts.OrderBy(conflict => conflict.FirstAct.Parks || conflict.SecondAct.Parks ? -1 : conflict.Time).Where((_, index) => index % spacing == 0);
        return splitter.IsLopsided ? spread.SelectMany(conflict => (Conflict[])[conflict, conflict.Flipped]) : spread;
    }

    private void AddChild(Node parent, long bound, Route?[]? hints, params ReadOnlySpan<AgentState> changed)
    {
        var child = new Node(parent, [.. parent.States], [.. parent.Routes], Math.Max(parent.Bound, bound)) { Hints = hints };
        foreach (var state in changed)
            (child.States[chooser.PlaceOf(state.Agent)], child.Routes[chooser.PlaceOf(state.Agent)]) = (state, null);
        child.Bound = Math.Max(child.Bound, child.Cost);
        meter.Count(Counter.Generated);
        Charge(BytesPerNode + (16L * Members.Length));
        Push(child);
    }

    private void LoadCosts(Node node)
    {
        for (var place = 0; place < costs.Length; place++)
            costs[place] = node.States[place].Bound;
    }

    private void Charge(long more)
    {
        bytes += more;
        meter.Charge(more);
    }
}
