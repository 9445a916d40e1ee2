using System.Runtime.InteropServices;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Greedy CBS (Barer et al. 2014), which takes the node with the fewest conflicts first, with the conditional
/// constraints of Walker, Sturtevant and Felner (2020). A split's own constraints are permanent, and lose no plan. TCC
/// also forbids, by conditional constraints, all that collides with the other agent's core act. TCP forbids all that
/// collides with the other agents' whole routes or, if that leaves no path, with just the acts that the agent now runs
/// into. Conditional constraints are switched off by the paper's two rules: all of an agent's when they leave it no
/// path, and each with a chance that grows with the agent's conflicts along the branch.
/// A search that grows too large starts again, with the next random numbers and twice as many expansions.
/// Every goal must be in reach.
/// </summary>
internal sealed class GreedySearch(Pathfinder pathfinder, DiscConstraints kind, SeededRandom random)
{
    private const int NodesPerAgent = 100;
    private const int BytesPerNode = 200;

    private readonly int agents = pathfinder.Problem.Starts.Length;
    private readonly WorkMeter meter = pathfinder.Meter;
    private readonly RouteIndex routeIndex = new(pathfinder);
    private readonly ContinuousSplitter splitter = new(pathfinder.Collisions, kind);
    private readonly PriorityQueue<GreedyNode, QueueKey> open = new();

    // For each agent, in the branch that was loaded last: the node that made its route, and its number of splits.
    private readonly GreedyNode?[] latest = new GreedyNode[pathfinder.Problem.Starts.Length];
    private readonly int[] splits = new int[pathfinder.Problem.Starts.Length];
    private readonly bool[] ignored = new bool[pathfinder.Problem.Starts.Length];
    private readonly List<ContinuousConflict> conflicts = [];
    private readonly List<ContinuousConflict> found = [];
    private readonly List<ContinuousConstraint> constraints = [];
    private readonly Stack<int> unplanned = new();
    private GreedyNode? root;
    private int attempt = -1;
    private long expansionsLeft;
    private long bytes;
    private bool mayHaveLostPlans = true;

    /// <summary>A route for each agent, once they do not collide.</summary>
    public Route[]? Solution { get; private set; }

    /// <summary>Whether the whole tree has been searched in vain.</summary>
    public bool IsExhausted => open.Count == 0 && unplanned.Count == 0 && !mayHaveLostPlans && Solution is null;

    public void Step()
    {
        if (unplanned.TryPop(out var agent))
        {
            PlanAlone(agent);
        }
        else if (expansionsLeft > 0 && open.TryDequeue(out var node, out _))
        {
            expansionsLeft--;
            Expand(node);
        }
        else
        {
            Restart();
        }
    }

    /// <summary>Gives back the memory of the tree.</summary>
    public void Release()
    {
        meter.Charge(-bytes);
        open.Clear();
        root = null;
        bytes = 0;
    }

    private static int PairsIn(ContinuousConflict[] ofOneAgent) =>
        ofOneAgent.DistinctBy(conflict => conflict.Second).Count();

    private void Restart()
    {
        attempt++;
        if (attempt > 0)
            meter.Count(ContinuousCounter.Restarts);
        Release();
        expansionsLeft = ((long)NodesPerAgent * agents) << Math.Min(attempt, 20);
        mayHaveLostPlans = false;
        var order = Enumerable.Range(0, agents).ToArray();
        random.Shuffle(order.AsSpan());
        foreach (var agent in order)
        {
            routeIndex[agent] = null;
            unplanned.Push(agent);
        }
    }

    /// <summary>The root is a chain, with a node for each agent.</summary>
    private void PlanAlone(int agent)
    {
        var route = pathfinder.Choose(pathfinder.Root(agent), routeIndex);
        routeIndex[agent] = route;
        var node = new GreedyNode(root, Previous: null, agent, Rival: -1, route, [], [], ConflictsOf(agent, route));
        root = Keep(node, formerConflicts: 0, formerCost: 0);
        if (unplanned.Count == 0)
            open.Enqueue(root, default);
    }

    private void Expand(GreedyNode node)
    {
        Load(node);
        if (conflicts.Count == 0)
        {
            Solution = [.. latest.OfType<GreedyNode>().Select(own => own.Route)];
            return;
        }

        meter.Count(ContinuousCounter.Expanded);
        var core = conflicts.MinBy(conflict => conflict.Time);
        var (onFirst, onSecond) = splitter.Split(core);
        AddChild(node, core, onFirst);
        AddChild(node, core.Flipped, onSecond);
    }

    /// <summary>
    /// A conflict is listed in the node that made the later of its two routes, and holds while neither has been
    /// replaced.
    /// </summary>
    private void Load(GreedyNode node)
    {
        Array.Clear(latest);
        Array.Clear(splits);
        conflicts.Clear();
        for (var above = node; above is not null; above = above.Parent)
        {
            if (above.Rival >= 0)
            {
                splits[above.Agent]++;
                splits[above.Rival]++;
            }

            if (latest[above.Agent] is not null)
                continue;
            foreach (ref var conflict in above.Conflicts.AsSpan())
            {
                if (latest[conflict.Second] is null)
                    conflicts.Add(conflict);
            }

            latest[above.Agent] = above;
            routeIndex[above.Agent] = above.Route;
        }
    }

    private void AddChild(GreedyNode parent, in ContinuousConflict core, ContinuousConstraint[] permanent)
    {
        var agent = core.First;
        var previous = latest[agent] ?? throw new InvalidOperationException("an agent has no route");
        constraints.Clear();
        constraints.AddRange(permanent);
        var first = previous;
        for (; first.Previous is not null; first = first.Previous)
            constraints.AddRange(first.Permanent);
        var permanentCount = constraints.Count;
        var own = conflicts
            .Where(conflict => conflict.Involves(agent))
            .Select(conflict => conflict.First == agent ? conflict : conflict.Flipped)
            .ToArray();
        constraints.AddRange(previous.Conditional);
        if (kind == DiscConstraints.Tcp)
            constraints.AddRange(own.Select(conflict => splitter.Avoid(conflict)));
        else if (kind == DiscConstraints.Tcc)
            constraints.Add(splitter.Avoid(core));

        // The paper counts this split too, and then takes one off.
        var dropChance = splits[agent] / (double)Math.Max(1, first.Route.Acts.Length);
        if (Replan(agent, permanentCount, dropChance) is not { } route)
            return;
        ContinuousConstraint[] conditional = [.. constraints.Skip(permanentCount)];
        var routeConflicts = ConflictsOf(agent, route);
        var child = new GreedyNode(parent, previous, agent, core.Second, route, permanent, conditional, routeConflicts);
        Keep(child, formerConflicts: PairsIn(own), formerCost: previous.Route.Cost);
        open.Enqueue(child, new(child.ConflictCount, child.Cost));
    }

    /// <summary>
    /// Plans under the constraints, the permanent ones being first, and takes out those that it switches off.
    /// </summary>
    private Route? Replan(int agent, int permanentCount, double dropChance)
    {
        for (var index = constraints.Count - 1; index >= permanentCount; index--)
        {
            if (random.NextDouble() < dropChance)
                Drop(index, 1);
        }

        if (kind == DiscConstraints.Tcp && dropChance < 1)
        {
            for (var other = 0; other < agents; other++)
                ignored[other] = other == agent || random.NextDouble() < dropChance;
            var permanent = CollectionsMarshal.AsSpan(constraints)[..permanentCount];
            if (pathfinder.FindQuickly(agent, permanent, new(routeIndex, ignored)) is { } clear)
                return clear;
        }

        var hasConditional = constraints.Count > permanentCount;
        if (hasConditional && pathfinder.FindQuickly(agent, CollectionsMarshal.AsSpan(constraints)) is { } route)
            return route;
        Drop(permanentCount, constraints.Count - permanentCount);
        return pathfinder.FindQuickly(agent, CollectionsMarshal.AsSpan(constraints)) ?? Exactly(agent);
    }

    private void Drop(int index, int count)
    {
        constraints.RemoveRange(index, count);
        meter.Count(ContinuousCounter.ConditionsDropped, count);
    }

    /// <summary>
    /// The quick search can miss a path, so the exact one decides. It may use more states at each attempt.
    /// </summary>
    private Route? Exactly(int agent)
    {
        var state = pathfinder.Child(pathfinder.Root(agent), [.. constraints], 0);
        state.Exhaustions = attempt;
        pathfinder.Refine(state, Ticks.Never);
        mayHaveLostPlans |= !state.IsExact;
        return state.IsExact && state.Bound < Ticks.Never ? pathfinder.Choose(state, routeIndex) : null;
    }

    private ContinuousConflict[] ConflictsOf(int agent, Route route)
    {
        found.Clear();
        routeIndex.Find(agent, route, found);
        return [.. found];
    }

    private GreedyNode Keep(GreedyNode node, int formerConflicts, long formerCost)
    {
        node.ConflictCount = (node.Parent?.ConflictCount ?? 0) - formerConflicts + PairsIn(node.Conflicts);
        node.Cost = (node.Parent?.Cost ?? 0) - formerCost + node.Route.Cost;
        var size = BytesPerNode
            + node.Route.Bytes
            + (64L * node.Conflicts.Length)
            + (24L * (node.Permanent.Length + node.Conditional.Length));
        bytes += size;
        meter.Charge(size);
        meter.Count(ContinuousCounter.Generated, node.Previous is null ? 0 : 1);
        return node;
    }
}
