using DistributedMapf.Planning.Continuous;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Tidying;

/// <summary>
/// A* over one disc's stays on vertices for the shortest way that keeps clear of the others and arrives in time.
/// Labels leave the queue in the order of their length, so a stay is expanded again only for an earlier arrival.
/// Waits have a fixed length, so a later arrival can allow a way that an earlier one does not; such a way is missed.
/// </summary>
internal sealed class ShortestWaySearch(Pathfinder pathfinder, TidyingBudget budget)
{
    private const int NoParent = -1;

    /// <summary>Trying a move, which means working out when it is blocked, counts as this much work.</summary>
    private const int WorkPerMove = 3;

    /// <summary>The labels that one search may make: these, and as many again for each 16 acts of the route.</summary>
    private const int FewestLabels = 2_000;

    private readonly MoveGraph graph = pathfinder.Graph;
    private readonly ConstraintTable table = new(pathfinder.Collisions);
    private readonly List<Label> labels = [];
    private readonly PriorityQueue<int, QueueKey> open = new();
    private readonly Dictionary<(int Vertex, long Stay), long> expandedAt = [];
    private long[] distances = [];
    private long limit;
    private long latest;
    private int goal;

    /// <summary>A folded route that costs no more and drives less, if one is found.</summary>
    public Route? Improve(int agent, Route route, Obstacles obstacles)
    {
        limit = route.Acts.Sum(act => graph.IsWait(act.Move) ? 0 : graph.DurationOf(act.Move));
        if (limit == pathfinder.DistanceOf(agent))
            return null;
        Begin(agent, route.Cost, obstacles);
        var mostLabels = FewestLabels * (1L + (route.Acts.Length / 16));
        while (labels.Count < mostLabels && open.TryDequeue(out var index, out _) && budget.TrySpend(1))
        {
            var label = labels[index];
            if (label.HasArrived)
                return RouteTo(index);
            var mustLeave = table.MustLeave(label.Vertex, label.Time);
            var stay = (label.Vertex, mustLeave / graph.Wait);
            if (expandedAt.TryGetValue(stay, out var time) && time <= label.Time)
                continue;
            expandedAt[stay] = label.Time;
            for (var move = graph.WaitAt(label.Vertex) + 1; move < graph.Offsets[label.Vertex + 1]; move++)
                Try(index, move, mustLeave);
        }

        return null;
    }

    private void Begin(int agent, long cost, Obstacles obstacles)
    {
        labels.Clear();
        open.Clear();
        expandedAt.Clear();
        distances = pathfinder.DistancesOf(agent);
        goal = pathfinder.Problem.Goals[agent];
        latest = cost;
        table.Clear(obstacles);
        if (pathfinder.Problem.Rules.AtGoal == AtGoal.Stay)
            table.ArriveAfterObstacles(goal);
        var start = pathfinder.Problem.Starts[agent];
        var isHome = start == goal && table.EarliestArrival == 0;
        Reach(new(start, Time: 0, Length: 0, graph.WaitAt(start), NoParent, isHome));
    }

    private void Try(int parent, int move, long mustLeave)
    {
        var from = labels[parent];
        var target = graph.Arcs[move].Vertex;
        var duration = graph.DurationOf(move);
        var step = new Label(target, Time: 0, from.Length + duration, move, parent, HasArrived: false);
        if (step.Length + distances[target] >= limit)
            return;
        budget.TrySpend(WorkPerMove);
        var lastStart = Math.Min(mustLeave, latest - duration - distances[target]);
        if (target == goal)
        {
            var parks = Ticks.StepUp(from.Time, graph.Wait, table.EarliestArrival - duration);
            parks = table.NextStart(from.Vertex, move, parks, graph.Wait);
            if (parks <= lastStart)
                Reach(step with { Time = parks + duration, HasArrived = true });
            if (pathfinder.Problem.Rules.AtGoal == AtGoal.Vanish)
                return;
        }

        // Enters each stay on the target as early as possible. Once one must be left, a later move can enter the next.
        for (var leaves = from.Time; leaves <= lastStart;)
        {
            leaves = table.NextStart(from.Vertex, move, leaves, graph.Wait);
            if (leaves > lastStart)
                return;
            Reach(step with { Time = leaves + duration });
            leaves = table.MustLeave(target, leaves + duration) - duration + graph.Wait;
        }
    }

    private void Reach(Label label)
    {
        // Among equally long ways the nearest to the goal goes first, which spares searching them all.
        open.Enqueue(labels.Count, new(label.Length + distances[label.Vertex], distances[label.Vertex]));
        labels.Add(label);
    }

    private Route RouteTo(int index)
    {
        List<Act> acts = [];
        for (var label = labels[index]; label.Parent != NoParent; label = labels[label.Parent])
        {
            var before = labels[label.Parent];
            acts.Add(new(label.Move, label.Time - graph.DurationOf(label.Move)));
            if (acts[^1].Start > before.Time)
                acts.Add(new(graph.WaitAt(before.Vertex), before.Time));
        }

        acts.Reverse();
        return Route.Folded(graph, labels[0].Vertex, acts, pathfinder.Problem.Rules.AtGoal);
    }

    private readonly record struct Label(int Vertex, long Time, long Length, int Move, int Parent, bool HasArrived);
}
