namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Gives a node its routes and conflicts. Each route is a cheapest one that meets the other members least and, after
/// that, the agents outside the group. A member that is hit by a new route bypasses it if it can at no cost.
/// </summary>
internal sealed class RouteChooser(Pathfinder pathfinder, RouteIndex routeIndex, bool bypasses)
{
    /// <summary>A conflict with a member counts this many times as much as one with another agent.</summary>
    private const int MemberWeight = 1 << 10;

    private const int NoMember = -1;
    private const long BytesPerConflict = 64;

    private readonly int[] memberIndices = [.. Enumerable.Repeat(NoMember, pathfinder.Problem.Starts.Length)];

    // For the node that is being completed: its conflicts so far, and the members that its new routes have hit.
    private readonly List<ContinuousConflict> conflicts = [];
    private readonly List<int> hitAgents = [];
    private readonly List<ContinuousConflict> conflictsOfRoute = [];

    public int[] Members { get; private set; } = [];

    /// <summary>A member's index in <see cref="Members"/>.</summary>
    public int IndexOf(int agent) => memberIndices[agent];

    public void Begin(int[] members)
    {
        foreach (var agent in Members)
        {
            memberIndices[agent] = NoMember;
            routeIndex.Weights[agent] = 1;
        }

        Members = members;
        for (var index = 0; index < members.Length; index++)
        {
            memberIndices[members[index]] = index;
            routeIndex.Weights[members[index]] = MemberWeight;
        }
    }

    /// <summary>Chooses the routes that the node lacks, and gives the number of bytes that it has gained.</summary>
    public long Complete(ContinuousNode node)
    {
        conflicts.Clear();
        hitAgents.Clear();
        foreach (var conflict in node.Conflicts)
        {
            if (RouteOf(node, conflict.First) is not null && RouteOf(node, conflict.Second) is not null)
                conflicts.Add(conflict);
        }

        for (var index = 0; index < Members.Length; index++)
            routeIndex[Members[index]] = node.Routes[index] ?? node.Hints?[index];
        var bytes = 0L;
        for (var index = 0; index < Members.Length; index++)
        {
            if (node.Routes[index] is null)
                bytes += Adopt(node, index, pathfinder.Choose(node.States[index], routeIndex));
        }

        if (bypasses)
            bytes += BypassNewRoutes(node);
        node.Conflicts = [.. conflicts];
        return bytes + (BytesPerConflict * conflicts.Count);
    }

    /// <summary>Gives each member that was hit a route with fewer conflicts in the group, if it has one.</summary>
    private long BypassNewRoutes(ContinuousNode node)
    {
        // The list grows as bypasses hit further members.
        var bytes = 0L;
        for (var next = 0; next < hitAgents.Count; next++)
        {
            var agent = hitAgents[next];
            if (!conflicts.Exists(conflict => conflict.Involves(agent)) || RouteOf(node, agent) is not { } present)
                continue;
            var route = pathfinder.Choose(node.States[IndexOf(agent)], routeIndex);
            if (CountMemberConflicts(agent, route) >= CountMemberConflicts(agent, present))
                continue;
            pathfinder.Meter.Count(ContinuousCounter.Bypasses);
            conflicts.RemoveAll(conflict => conflict.Involves(agent));
            bytes += Adopt(node, IndexOf(agent), route);
        }

        return bytes;
    }

    private long CountMemberConflicts(int agent, Route route) => routeIndex.Weigh(agent, route) / MemberWeight;

    /// <summary>Null if the agent is no member, or its route is still to be chosen.</summary>
    private Route? RouteOf(ContinuousNode node, int agent) =>
        memberIndices[agent] == NoMember ? null : node.Routes[memberIndices[agent]];

    /// <summary>
    /// Gives a member a route, notes its conflicts in the group, and gives the route's size in bytes.
    /// </summary>
    private long Adopt(ContinuousNode node, int index, Route route)
    {
        var agent = Members[index];
        node.Routes[index] = route;
        routeIndex[agent] = route;
        conflictsOfRoute.Clear();
        routeIndex.Find(agent, route, conflictsOfRoute);
        pathfinder.Meter.Spend(route.Acts.Length);
        foreach (var conflict in conflictsOfRoute)
        {
            var other = conflict.Second;
            if (RouteOf(node, other) is null)
                continue;
            conflicts.Add(agent < other ? conflict : conflict.Flipped);
            if (!hitAgents.Contains(other))
                hitAgents.Add(other);
        }

        return route.Bytes;
    }
}
