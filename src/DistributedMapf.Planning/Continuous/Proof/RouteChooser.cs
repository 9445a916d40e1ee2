namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Gives a node its routes and conflicts. Each route is a cheapest one that meets the other members least and, after
/// that, the agents outside the group. A member that is hit by a new route bypasses it if it can at no cost.
/// </summary>
internal sealed class RouteChooser(Pathfinder paths, Traffic traffic, bool bypasses)
{
    private const int MemberWeight = 1 << 10;

    private readonly int[] places = [.. Enumerable.Repeat(-1, paths.Problem.Starts.Length)];
    private readonly List<Conflict> conflicts = [];
    private readonly List<Conflict> found = [];
    private readonly List<int> hit = [];

    public int[] Members { get; private set; } = [];

    /// <summary>An agent's place among the members; -1 if it is none.</summary>
    public int PlaceOf(int agent) => places[agent];

    public void Begin(int[] members)
    {
        foreach (var agent in Members)
            (places[agent], traffic.Weights[agent]) = (-1, 1);
        Members = members;
        for (var place = 0; place < members.Length; place++)
            (places[members[place]], traffic.Weights[members[place]]) = (place, MemberWeight);
    }

    /// <summary>Returns the bytes that the node has gained.</summary>
    public long Complete(Node node)
    {
        conflicts.Clear();
        hit.Clear();
        foreach (var conflict in node.Conflicts)
        {
            if (node.Routes[places[conflict.First]] is not null && node.Routes[places[conflict.Second]] is not null)
                conflicts.Add(conflict);
        }

        for (var place = 0; place < Members.Length; place++)
            traffic[Members[place]] = node.Routes[place] ?? node.Hints?[place];
        var bytes = 0L;
        for (var place = 0; place < Members.Length; place++)
        {
            if (node.Routes[place] is null)
                bytes += Adopt(node, place, paths.Choose(node.States[place], traffic));
        }

        for (var index = 0; bypasses && index < hit.Count; index++)
        {
            var agent = hit[index];
            if (!conflicts.Exists(conflict => conflict.Involves(agent)) || node.Routes[places[agent]] is not { } present)
                continue;
            var route = paths.Choose(node.States[places[agent]], traffic);
            if (traffic.Weigh(agent, route) / MemberWeight >= traffic.Weigh(agent, present) / MemberWeight)
                continue;
            paths.Meter.Count(Counter.Bypasses);
            conflicts.RemoveAll(conflict => conflict.Involves(agent));
            bytes += Adopt(node, places[agent], route);
        }

        node.Conflicts = [.. conflicts];
        return bytes + (64L * conflicts.Count);
    }

    private long Adopt(Node node, int place, Route route)
    {
        var agent = Members[place];
        traffic[agent] = node.Routes[place] = route;
        found.Clear();
        traffic.Find(agent, route, found);
        paths.Meter.Spend(route.Acts.Length);
        foreach (var conflict in found)
        {
            if (places[conflict.Second] < 0 || node.Routes[places[conflict.Second]] is null)
                continue;
            conflicts.Add(agent < conflict.Second ? conflict : conflict.Flipped);
            if (!hit.Contains(conflict.Second))
                hit.Add(conflict.Second);
        }

        return route.Bytes;
    }
}
