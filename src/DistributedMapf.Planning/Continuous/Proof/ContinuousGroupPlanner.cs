using DistributedMapf.Planning.Independence;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>The routes, conflicts and group searches that independence detection needs, in continuous time.</summary>
/// <param name="pathfinder">The low level.</param>
/// <param name="routeIndex">Holds every agent's present route.</param>
/// <param name="search">Solves groups, in the same index of routes.</param>
/// <param name="reasoning">The techniques to use.</param>
internal sealed class ContinuousGroupPlanner(
    Pathfinder pathfinder,
    RouteIndex routeIndex,
    ContinuousGroupSearch search,
    Reasoning reasoning) : IGroupPlanner
{
    /// <summary>A group that takes more work than this is hard.</summary>
    private const long MostEasyWork = 100_000;

    // For each agent: those that it collides with, and the route for which they were found.
    private readonly HashSet<int>[] collidesWith = [.. pathfinder.Problem.Starts.Select(_ => new HashSet<int>())];
    private readonly Route?[] checkedRoutes = new Route[pathfinder.Problem.Starts.Length];
    private readonly List<AgentPair> pairs = [];
    private readonly List<ContinuousConflict> conflicts = [];

    public bool HasPath(int agent) => routeIndex[agent] is not null;

    public bool TryPlanAlone(int agent)
    {
        if (pathfinder.DistanceOf(agent) == Ticks.Never)
            return false;
        routeIndex[agent] = pathfinder.Choose(pathfinder.Root(agent), routeIndex);
        return true;
    }

    /// <summary>Only the routes that have changed travel, so a lease need not be longer for many agents.</summary>
    public int SlicesAllowedAfter(int agent) => 1;

    public void AvoidConflicts(AgentGroups groups)
    {
        // While a group is being searched, conflicts with its members weigh more in the index of routes.
        search.Begin([]);
        while (reasoning.Bypass && groups.SmallestConflict(FindConflicts()) is var (first, second))
        {
            if (!TryBypass(first, groups) && !TryBypass(second, groups))
                return;
        }
    }

    public List<AgentPair> FindConflicts()
    {
        for (var agent = 0; agent < checkedRoutes.Length; agent++)
        {
            if (routeIndex[agent] is { } route && route != checkedRoutes[agent])
                UpdateCollisions(agent, route);
        }

        pairs.Clear();
        for (var agent = 0; agent < collidesWith.Length; agent++)
        {
            foreach (var other in collidesWith[agent])
            {
                if (agent < other)
                    pairs.Add(new(agent, other));
            }
        }

        return pairs;
    }

    /// <summary>Rotations cannot be forbidden in continuous time.</summary>
    public int[]? FindForbiddenRotation() => null;

    public DivisionResult SolveIfEasy(int[] members)
    {
        pathfinder.Meter.Count(ContinuousCounter.GroupMerges);
        var presentRoutes = Array.ConvertAll(members, agent => routeIndex[agent]);
        search.Begin(members);
        search.RunsJointSearch = true;
        var root = search.Root(presentRoutes.Sum(route => route?.Cost ?? 0), presentRoutes);
        search.Push(root);
        var workLimit = pathfinder.Meter.Work + MostEasyWork;
        while (!search.IsDone && pathfinder.Meter.Work < workLimit)
            search.Step();

        // The search has left the routes of its last node in the index of routes.
        var solution = search.IsDone ? search.Solution : null;
        for (var index = 0; index < members.Length; index++)
            routeIndex[members[index]] = solution?[index] ?? presentRoutes[index];
        if (search.IsDone)
            return solution is null ? DivisionResult.Unsolvable(members) : DivisionResult.Unfinished;

        // A hard tree is begun again, which costs little, as the results of its path searches are remembered.
        return DivisionResult.HardGroup(members, ContinuousNodeSerializer.Encode([new(root, search.Bound)]));
    }

    private void UpdateCollisions(int agent, Route route)
    {
        foreach (var other in collidesWith[agent])
            collidesWith[other].Remove(agent);
        collidesWith[agent].Clear();
        checkedRoutes[agent] = route;

        conflicts.Clear();
        routeIndex.Find(agent, route, conflicts);
        pathfinder.Meter.Spend(route.Acts.Length);
        foreach (var conflict in conflicts)
        {
            collidesWith[agent].Add(conflict.Second);
            collidesWith[conflict.Second].Add(agent);
        }
    }

    /// <summary>
    /// Gives an agent a route of the same cost that collides with fewer agents, and with none of its own group. Only an
    /// agent on a shortest route is tried, since only then are the other routes of its cost cheap to list.
    /// </summary>
    private bool TryBypass(int agent, AgentGroups groups)
    {
        if (routeIndex[agent]?.Cost != pathfinder.DistanceOf(agent))
            return false;
        var route = pathfinder.Choose(pathfinder.Root(agent), routeIndex);
        conflicts.Clear();
        routeIndex.Find(agent, route, conflicts);
        var hitsOwnGroup = conflicts.Exists(conflict => groups.AreTogether(agent, conflict.Second));
        if (hitsOwnGroup || conflicts.DistinctBy(conflict => conflict.Second).Count() >= collidesWith[agent].Count)
            return false;
        pathfinder.Meter.Count(ContinuousCounter.Bypasses);
        routeIndex[agent] = route;
        return true;
    }
}
