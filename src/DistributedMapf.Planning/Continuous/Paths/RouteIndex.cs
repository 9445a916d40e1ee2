using System.Runtime.InteropServices;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// The agents' present routes, with each act filed under the squares of the floor that its disc may touch. Waits in a
/// row are filed as one entry.
/// </summary>
/// <param name="pathfinder">Has the moves, and tells when they collide.</param>
/// <param name="foldsWaits">Whether an act has only one conflict with waits in a row, and not one with each.</param>
internal sealed class RouteIndex(Pathfinder pathfinder, bool foldsWaits = false)
{
    private readonly CollisionTable collisions = pathfinder.Collisions;
    private readonly MoveGraph graph = pathfinder.Graph;
    private readonly SpatialIndex floor = pathfinder.Graph.Squares;
    private readonly Route?[] routes = new Route[pathfinder.Problem.Starts.Length];
    private readonly List<Entry>?[] squares = new List<Entry>[pathfinder.Graph.Squares.Count];
    private readonly List<ContinuousConflict> found = [];

    /// <summary>What a conflict with each agent counts for in <see cref="Weigh(int, in Act)"/>.</summary>
    public int[] Weights { get; } = [.. pathfinder.Problem.Starts.Select(_ => 1)];

    /// <summary>The sum of the routes' costs.</summary>
    public long Cost { get; private set; }

    public Route? this[int agent]
    {
        get => routes[agent];
        set
        {
            if (routes[agent] == value)
                return;
            pathfinder.Meter.ThrowIfCancelled();
            File(agent, routes[agent]?.Acts ?? [], add: false);
            File(agent, value?.Acts ?? [], add: true);
            Cost += (value?.Cost ?? 0) - (routes[agent]?.Cost ?? 0);
            routes[agent] = value;
        }
    }

    /// <summary>The routes of the agents that have one.</summary>
    public Route[] Routes() => [.. routes.OfType<Route>()];

    public void Load(Route[] plan)
    {
        for (var agent = 0; agent < plan.Length; agent++)
            this[agent] = plan[agent];
    }

    /// <summary>Adds the agent's conflicts on an unfolded route, in its order, with the agent first in each.</summary>
    public void Find(int agent, Route route, List<ContinuousConflict> conflicts)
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
        var (left, top, right, bottom) = floor.BoxOf(move);
        for (var row = top; row <= bottom; row++)
        {
            for (var column = left; column <= right; column++)
            {
                foreach (ref var entry in CollectionsMarshal.AsSpan(squares[floor.NumberOf(column, row)]))
                {
                    if (ignored[entry.Agent] || !entry.IsFirstShared(column, row, left, top))
                        continue;
                    if (BlockedStarts(move, entry) is { IsEmpty: false } starts)
                        blocked.Add(starts);
                }
            }
        }
    }

    private void Find(int agent, in Act act, List<ContinuousConflict> conflicts)
    {
        var (left, top, right, bottom) = floor.BoxOf(act.Move);
        var end = EndOf(act);
        for (var row = top; row <= bottom; row++)
        {
            for (var column = left; column <= right; column++)
            {
                foreach (ref var entry in CollectionsMarshal.AsSpan(squares[floor.NumberOf(column, row)]))
                {
                    if (entry.Start >= end || entry.End <= act.Start)
                        continue;
                    if (entry.Agent == agent || !entry.IsFirstShared(column, row, left, top))
                        continue;
                    var other = new Act(entry.Move, entry.Start, entry.End == Ticks.Never);
                    var isSeveralWaits = !other.Parks && entry.End - entry.Start > graph.DurationOf(entry.Move);
                    if (isSeveralWaits)
                        FindAmongWaits(agent, act, entry, conflicts);
                    else if (collisions.Collide(act, other))
                        conflicts.Add(new(agent, act, entry.Agent, other));
                }
            }
        }
    }

    /// <summary>Adds the conflicts of an act with the waits of an entry that it overlaps in time.</summary>
    private void FindAmongWaits(int agent, in Act act, in Entry entry, List<ContinuousConflict> conflicts)
    {
        var delays = collisions.UnsafeDelays(act.Move, entry.Move);
        if (delays.IsEmpty)
            return;
        var first = Math.Max(act.Start - graph.Wait + 1, act.Start - delays.Last);
        var last = Math.Min(EndOf(act), entry.End) - 1;
        if (!act.Parks)
            last = Math.Min(last, act.Start - delays.First);
        for (var start = Ticks.StepUp(entry.Start, graph.Wait, first); start <= last; start += graph.Wait)
        {
            pathfinder.Meter.ThrowIfCancelled();
            conflicts.Add(new(agent, act, entry.Agent, new(entry.Move, start)));
            if (foldsWaits)
                return;
        }
    }

    private void File(int agent, Act[] acts, bool add)
    {
        for (var first = 0; first < acts.Length;)
        {
            var act = acts[first];
            var waits = graph.IsWait(act.Move) && !act.Parks;
            var next = first + 1;
            while (waits && next < acts.Length && acts[next].Move == act.Move && !acts[next].Parks)
                next++;
            var end = waits && next < acts.Length ? acts[next].Start : EndOf(acts[next - 1]);
            File(agent, act, end, add);
            first = next;
        }
    }

    private void File(int agent, in Act act, long end, bool add)
    {
        var (left, top, right, bottom) = floor.BoxOf(act.Move);
        for (var row = top; row <= bottom; row++)
        {
            for (var column = left; column <= right; column++)
            {
                var square = squares[floor.NumberOf(column, row)] ??= [];
                if (add)
                    square.Add(new(act.Start, end, agent, act.Move, left, top));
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

    /// <summary>The times at which a move would collide with one entry if it started.</summary>
    private Interval BlockedStarts(int move, in Entry entry)
    {
        if (entry.End == Ticks.Never)
        {
            return ContinuousConstraint
                .ParkedOn(graph.Sources[entry.Move], entry.Start)
                .BlockedStarts(move, collisions);
        }

        var delays = collisions.UnsafeDelays(move, entry.Move);
        var lastStart = entry.End - graph.DurationOf(entry.Move);
        return delays.IsEmpty ? Interval.Empty : new(entry.Start + delays.First, lastStart + delays.Last);
    }

    /// <summary>An act, or waits in a row, with the top left of the squares that it is filed under.</summary>
    private readonly record struct Entry(long Start, long End, int Agent, int Move, int Left, int Top)
    {
        /// <summary>
        /// Two acts may share several squares. They are compared only in the first, so that none counts twice.
        /// </summary>
        public bool IsFirstShared(int column, int row, int otherLeft, int otherTop) =>
            column == Math.Max(otherLeft, Left) && row == Math.Max(otherTop, Top);
    }
}
