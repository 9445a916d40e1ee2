using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Anytime.Repair;

/// <summary>One agent's path.</summary>
internal readonly record struct Route(int Agent, int[] Path);

/// <summary>A collision-free plan, indexed for repairs: each vertex has its stays in time order, and the gaps between them are its safe intervals.</summary>
internal sealed class Timetable(Problem problem)
{
    private readonly Stay[]?[] stays = new Stay[problem.Map.PlaceCount][];
    private readonly int[] counts = new int[problem.Map.PlaceCount];

    /// <summary>For each agent its path, or an empty one while it is lifted out.</summary>
    public int[][] Paths { get; } = Array.ConvertAll(problem.Starts, _ => Array.Empty<int>());

    public long Cost { get; private set; }

    /// <summary>About what it holds.</summary>
    public long Bytes => (24 * Cost) + (48L * counts.Length);

    public ReadOnlySpan<Stay> At(int vertex) => stays[vertex].AsSpan(0, counts[vertex]);

    /// <summary>The index of the first stay that lasts to that step or beyond; the number of stays if none does.</summary>
    public static int FirstUntil(ReadOnlySpan<Stay> stays, int time)
    {
        var (low, high) = (0, stays.Length);
        while (low < high)
        {
            var middle = (low + high) >> 1;
            (low, high) = stays[middle].Last < time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Who is at the vertex at that step, or -1.</summary>
    public int Holder(int vertex, int time)
    {
        var here = At(vertex);
        var index = FirstUntil(here, time);
        return index < here.Length && here[index].First <= time ? here[index].Agent : -1;
    }

    /// <summary>Who would be met by a move that arrives at that step, or -1.</summary>
    public int InTheWay(int source, int vertex, int arrival)
    {
        var here = At(vertex);
        for (var index = FirstUntil(here, arrival - 1); index < here.Length && here[index].First <= arrival; index++)
        {
            if (here[index].Last >= arrival || here[index].Onward == source)
                return here[index].Agent;
        }

        return -1;
    }

    /// <summary>Whether a move from the source, behind an agent that leaves for <paramref name="onward"/> as it arrives, completes a swap or a forbidden ring.</summary>
    public bool ClosesCycle(int source, int onward, int arrival)
    {
        while (onward != source && onward != Stay.Nowhere && problem.Rules.Rotations == Rotations.Forbid)
        {
            var there = At(onward);
            var index = FirstUntil(there, arrival - 1);
            onward = index < there.Length && there[index].Last == arrival - 1 ? there[index].Onward : Stay.Nowhere;
        }

        return onward == source;
    }

    /// <summary>Gives agents new paths if these are cheaper and collide with nothing; otherwise changes nothing.</summary>
    public bool TryImprove(Route[] routes)
    {
        var cost = Cost;
        var old = Array.ConvertAll(routes, route => new Route(route.Agent, Lift(route.Agent)));
        var placed = 0;
        for (; placed < routes.Length && Fits(routes[placed].Path); placed++)
            Put(routes[placed]);
        if (placed == routes.Length && Cost < cost)
            return true;
        Overwrite(old);
        return false;
    }

    /// <summary>Sets paths that are known to be collision-free.</summary>
    public void Overwrite(ReadOnlySpan<Route> routes)
    {
        foreach (var route in routes)
            Lift(route.Agent);
        foreach (var route in routes)
            Put(route);
    }

    /// <summary>Takes an agent out, and returns the path that it had.</summary>
    public int[] Lift(int agent)
    {
        var path = Paths[agent];
        for (var time = 0; time < path.Length; time++)
        {
            if (time > 0 && path[time] == path[time - 1])
                continue;
            var here = stays[path[time]].AsSpan(0, counts[path[time]]--);
            var index = FirstUntil(here, time);
            here[(index + 1)..].CopyTo(here[index..]);
        }

        Cost -= Math.Max(0, path.Length - 1);
        Paths[agent] = [];
        return path;
    }

    /// <summary>Adds the path of an agent that is lifted out. It must fit.</summary>
    public void Put(Route route)
    {
        var path = Paths[route.Agent] = route.Path;
        Cost += path.Length - 1;
        for (var first = 0; first < path.Length;)
        {
            var (vertex, stay) = (path[first], Stay.From(route.Agent, path, first, problem.Rules.AtGoal));
            var index = FirstUntil(At(vertex), first);
            if (counts[vertex] == (stays[vertex]?.Length ?? 0))
                Array.Resize(ref stays[vertex], 4 + (counts[vertex] * 3 / 2));
            var here = stays[vertex].AsSpan(0, ++counts[vertex]);
            here[index..^1].CopyTo(here[(index + 1)..]);
            here[index] = stay;
            first = stay.Last + 1;
        }
    }

    private bool Fits(int[] path)
    {
        for (var first = 0; first < path.Length;)
        {
            var last = Stay.From(-1, path, first, problem.Rules.AtGoal).Last;
            var here = At(path[first]);
            var index = FirstUntil(here, first);
            if (index < here.Length && here[index].First <= last)
                return false;
            if (index > 0 && here[index - 1].Last == first - 1 && ClosesCycle(path[first - 1], here[index - 1].Onward, first))
                return false;
            first = last + 1;
        }

        return true;
    }
}
