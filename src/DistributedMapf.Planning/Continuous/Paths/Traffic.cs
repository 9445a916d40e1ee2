using System.Runtime.InteropServices;

namespace DistributedMapf.Planning.Continuous;

/// <summary>Two acts whose discs overlap.</summary>
internal readonly record struct Conflict(int First, Act FirstAct, int Second, Act SecondAct)
{
    public long Time => Math.Max(FirstAct.Start, SecondAct.Start);

    public Conflict Flipped => new(Second, SecondAct, First, FirstAct);

    public bool Involves(int agent) => First == agent || Second == agent;
}

/// <summary>The routes to keep clear of: all in the traffic but those of the agents that are ignored, among whom is the one that is being planned.</summary>
internal sealed record Obstacles(Traffic Traffic, bool[] Ignored);

/// <summary>The agents' present routes, with each act filed under the squares of the floor that its disc may touch.</summary>
internal sealed class Traffic
{
    private const int MostSquaresAcross = 1 << 14;

    private readonly Hazards hazards;
    private readonly MoveGraph graph;
    private readonly Route?[] routes;
    private readonly List<Entry>?[] squares;
    private readonly List<Conflict> found = [];
    private readonly Point corner;
    private readonly double squaresPerUnit;
    private readonly int columns;

    public Traffic(Hazards hazards, int agents)
    {
        (this.hazards, graph, routes, Weights) = (hazards, hazards.Graph, new Route[agents], new int[agents]);
        Array.Fill(Weights, 1);
        var (least, most) = (graph.Points[0], graph.Points[0]);
        foreach (var (x, y) in graph.Points)
            (least, most) = (new(Math.Min(least.X, x), Math.Min(least.Y, y)), new(Math.Max(most.X, x), Math.Max(most.Y, y)));
        corner = new(least.X - graph.Reach, least.Y - graph.Reach);
        var (width, height) = (most.X + graph.Reach - corner.X, most.Y + graph.Reach - corner.Y);
        var usualMove = graph.Durations.Skip(1).DefaultIfEmpty().Average(Ticks.ToUnits);
        var smallest = Math.Max(Math.Sqrt(width * height / graph.Points.Length), Math.Max(width, height) / MostSquaresAcross);
        squaresPerUnit = 1 / Math.Max(usualMove + graph.Reach, smallest);
        columns = (int)(width * squaresPerUnit) + 1;
        squares = new List<Entry>[columns * ((int)(height * squaresPerUnit) + 1)];
    }

    /// <summary>What a conflict with each agent counts for in <see cref="Weigh(int, in Act)"/>.</summary>
    public int[] Weights { get; }

    public Route? this[int agent]
    {
        get => routes[agent];
        set
        {
            if (routes[agent] == value)
                return;
            foreach (var act in routes[agent]?.Acts ?? [])
                File(agent, act, add: false);
            foreach (var act in (routes[agent] = value)?.Acts ?? [])
                File(agent, act, add: true);
        }
    }

    /// <summary>Adds the conflicts that the agent would have on a route, in its order, with the agent first in each.</summary>
    public void Find(int agent, Route route, List<Conflict> conflicts)
    {
        foreach (var act in route.Acts)
            Find(agent, act, conflicts);
    }

    public int Weigh(int agent, in Act act)
    {
        found.Clear();
        Find(agent, act, found);
        var weight = 0;
        foreach (ref var conflict in CollectionsMarshal.AsSpan(found))
            weight += Weights[conflict.Second];
        return weight;
    }

    public long Weigh(int agent, Route route)
    {
        var weight = 0L;
        foreach (var act in route.Acts)
            weight += Weigh(agent, act);
        return weight;
    }

    /// <summary>Adds the intervals in which the move would collide with the agents that are not ignored.</summary>
    public void AddBlockedStarts(int move, bool[] ignored, List<Interval> blocked)
    {
        var (left, top, right, bottom) = BoxOf(move);
        for (var row = top; row <= bottom; row++)
        {
            for (var column = left; column <= right; column++)
            {
                foreach (ref var entry in CollectionsMarshal.AsSpan(squares[(row * columns) + column]))
                {
                    if (ignored[entry.Agent] || column != Math.Max(left, entry.Left) || row != Math.Max(top, entry.Top))
                        continue;
                    var constraint = entry.End == Ticks.Never ? Constraint.ParkedOn(graph.Sources[entry.Move], entry.Start) : Constraint.ShadowOf(entry.Move, entry.Start, entry.Start);
                    if (constraint.BlockedStarts(move, hazards) is { IsEmpty: false } starts)
                        blocked.Add(starts);
                }
            }
        }
    }

    private void Find(int agent, in Act act, List<Conflict> conflicts)
    {
        var ((left, top, right, bottom), end) = (BoxOf(act.Move), EndOf(act));
        for (var row = top; row <= bottom; row++)
        {
            for (var column = left; column <= right; column++)
            {
                foreach (ref var entry in CollectionsMarshal.AsSpan(squares[(row * columns) + column]))
                {
                    // Two acts may share several squares; they are compared in the first.
                    if (entry.Start >= end || entry.End <= act.Start || entry.Agent == agent || column != Math.Max(left, entry.Left) || row != Math.Max(top, entry.Top))
                        continue;
                    var other = new Act(entry.Move, entry.Start, entry.End == Ticks.Never);
                    if (hazards.Collide(act, other))
                        conflicts.Add(new(agent, act, entry.Agent, other));
                }
            }
        }
    }

    private void File(int agent, in Act act, bool add)
    {
        var (left, top, right, bottom) = BoxOf(act.Move);
        for (var row = top; row <= bottom; row++)
        {
            for (var column = left; column <= right; column++)
            {
                var square = squares[(row * columns) + column] ??= [];
                if (add)
                    square.Add(new(act.Start, EndOf(act), agent, act.Move, left, top));
                else
                    Remove(square, agent);
            }
        }
    }

    /// <summary>Any one of the agent's entries will do, as all of them are about to go.</summary>
    private static void Remove(List<Entry> square, int agent)
    {
        var entries = CollectionsMarshal.AsSpan(square);
        var index = entries.Length - 1;
        while (entries[index].Agent != agent)
            index--;
        entries[index] = entries[^1];
        square.RemoveAt(entries.Length - 1);
    }

    private long EndOf(in Act act) => act.Parks ? Ticks.Never : act.Start + graph.DurationOf(act.Move);

    private (int Left, int Top, int Right, int Bottom) BoxOf(int move)
    {
        var (from, to, radius) = (graph.Points[graph.Sources[move]], graph.Points[graph.Arcs[move].Vertex], graph.Reach / 2);
        var (left, right) = from.X < to.X ? (from.X, to.X) : (to.X, from.X);
        var (top, bottom) = from.Y < to.Y ? (from.Y, to.Y) : (to.Y, from.Y);
        return (Square(left - radius - corner.X), Square(top - radius - corner.Y), Square(right + radius - corner.X), Square(bottom + radius - corner.Y));
    }

    private int Square(double length) => double.ConvertToIntegerNative<int>(length * squaresPerUnit);

    private readonly record struct Entry(long Start, long End, int Agent, int Move, int Left, int Top);
}
