namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Standley's independence detection. Invariant: the routes of each group are an optimal plan for that group alone, so
/// their costs add up to a lower bound, and once no two groups collide the whole is optimal.
/// </summary>
internal sealed class Independence(Pathfinder paths, Traffic traffic, Reasoning reasoning)
{
    private readonly HashSet<int>[] rivals = [.. paths.Problem.Starts.Select(_ => new HashSet<int>())];
    private readonly Route?[] listed = new Route[paths.Problem.Starts.Length];
    private readonly List<Conflict> conflicts = [];

    /// <summary>Each agent's group, which is named by one of its members.</summary>
    public int[] GroupOf { get; set; } = [];

    /// <summary>Makes one group of the two smallest that collide, unless an agent can bypass the other at no cost. Null if none collide.</summary>
    public int[]? Merge()
    {
        while (SmallestRivals() is var (first, second))
        {
            if (reasoning.Independence && reasoning.Bypass && (Bypass(first) || Bypass(second)))
                continue;
            paths.Meter.Count(Counter.GroupMerges);
            var (kept, joining) = (GroupOf[first], GroupOf[second]);
            GroupOf = Array.ConvertAll(GroupOf, group => group == joining || !reasoning.Independence ? kept : group);
            return [.. Enumerable.Range(0, GroupOf.Length).Where(agent => GroupOf[agent] == kept)];
        }

        return null;
    }

    private (int, int)? SmallestRivals()
    {
        var sizes = new int[GroupOf.Length];
        for (var agent = 0; agent < GroupOf.Length; agent++)
        {
            sizes[GroupOf[agent]]++;
            if (listed[agent] != traffic[agent] && traffic[agent] is { } route)
                List(agent, route);
        }

        var (smallest, leastSize) = (default((int, int)?), long.MaxValue);
        for (var agent = 0; agent < GroupOf.Length; agent++)
        {
            foreach (var rival in rivals[agent])
            {
                var size = ((long)(sizes[GroupOf[agent]] + sizes[GroupOf[rival]]) << 40) + ((long)agent << 20) + rival;
                if (size < leastSize && GroupOf[agent] != GroupOf[rival])
                    (smallest, leastSize) = ((agent, rival), size);
            }
        }

        return smallest;
    }

    private void List(int agent, Route route)
    {
        foreach (var rival in rivals[agent])
            rivals[rival].Remove(agent);
        rivals[agent].Clear();
        conflicts.Clear();
        traffic.Find(agent, listed[agent] = route, conflicts);
        paths.Meter.Spend(route.Acts.Length);
        foreach (var conflict in conflicts)
        {
            rivals[agent].Add(conflict.Second);
            rivals[conflict.Second].Add(agent);
        }
    }

    /// <summary>Only an agent on a shortest path has others of the same cost that are cheap to list.</summary>
    private bool Bypass(int agent)
    {
        if (traffic[agent]?.Cost != paths.DistanceOf(agent))
            return false;
        var route = paths.Choose(paths.Root(agent), traffic);
        conflicts.Clear();
        traffic.Find(agent, route, conflicts);
        if (conflicts.Exists(conflict => GroupOf[conflict.Second] == GroupOf[agent]) || conflicts.DistinctBy(conflict => conflict.Second).Count() >= rivals[agent].Count)
            return false;
        paths.Meter.Count(Counter.Bypasses);
        traffic[agent] = route;
        return true;
    }
}
