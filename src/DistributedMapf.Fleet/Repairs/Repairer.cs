using DistributedMapf.Fleet.Forecasting;
using DistributedMapf.Fleet.Routes;

namespace DistributedMapf.Fleet.Repairs;

/// <summary>
/// Large neighbourhood search against a forecast. It takes a late robot and a few that are in its way, keeps what they
/// are cleared to, and plans the rest of their routes one after another. A <em>repair</em> is such a set of routes with
/// which they arrive sooner in sum. Its effort is counted in work, never in time. Not thread-safe.
/// </summary>
internal sealed class Repairer
{
    /// <summary>A robot is left alone until the next forecast after this many tries that gain it nothing.</summary>
    private const int MostFailures = 30;

    /// <summary>What setting up a try costs, counted as the gaps that a search expands in that time.</summary>
    private const int WorkPerTry = 30;

    /// <summary>
    /// How much later than before a robot may arrive, beyond what those before it in the group gained.
    /// </summary>
    private const int Concession = Paces.TicksPerStep;

    private static readonly int[] GroupSizes = [1, 2, 2, 3, 4, 6];

    private readonly Forecast forecast;
    private readonly VisitOrder order;
    private readonly SeededRandom random;
    private readonly Lateness lateness;
    private readonly Groups groups;
    private readonly Occupancy occupancy;
    private readonly RouteSearch search;
    private readonly List<(int Robot, int Failures)> late = [];
    private long ownWork;

    // The work that has been granted. A search that runs over is paid for from the next grant.
    private long granted;

    public Repairer(Forecast forecast, DistanceTables tables, SeededRandom random)
    {
        this.forecast = forecast;
        this.random = random;
        order = forecast.Order;
        lateness = new(forecast, tables);
        groups = new(tables.Map.Successors, forecast, lateness, random);
        occupancy = new(forecast);
        search = new(tables.Map.Successors, forecast, occupancy, lateness);
    }

    /// <summary>The work done so far, in gaps expanded.</summary>
    public long Work => search.Work + (groups.Work / 2) + ownWork;

    /// <summary>Looks for repairs until the work is spent; false if no late robot is left to try before that.</summary>
    /// <param name="work">How much to do.</param>
    /// <param name="share">Which of the late robots to start from, so that workers do not repeat each other.</param>
    /// <param name="take">Is given each repair. It may change the order, but not update the forecast.</param>
    /// <param name="cancellation">Ends the search with an exception.</param>
    public bool Run(long work, Share share, Action<TimedRoute[]> take, CancellationToken cancellation)
    {
        granted += work;
        if (Work >= granted)
            return true;
        FindLateRobots(share, cancellation);
        while (Work < granted && late.Count > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            var slot = random.Next(late.Count);
            var (robot, failures) = late[slot];
            var before = lateness.Of(robot);
            var group = groups.Around(robot, GroupSizes[random.Next(GroupSizes.Length)]);

            // Half of the time, the late robot stays first.
            random.Shuffle(group[random.Next(2)..]);
            Try(group, take);

            var after = lateness.Of(robot);
            late[slot] = (robot, after < before ? failures : failures + 1);
            if (after > 0 && late[slot].Failures < MostFailures)
                continue;
            late[slot] = late[^1];
            late.RemoveAt(late.Count - 1);
        }

        granted = Math.Min(granted, Work);
        return late.Count > 0;
    }

    /// <summary>Replans a group in that order. Its work is paid for from the next grant.</summary>
    public void Try(ReadOnlySpan<int> group, Action<TimedRoute[]> take)
    {
        ownWork += WorkPerTry;
        if (Replan(group) is not { } repair)
            return;
        ownWork += repair.Sum(route => route.Places.Length);
        take(repair);
    }

    private void FindLateRobots(Share share, CancellationToken cancellation)
    {
        late.Clear();
        var lateCount = 0;
        for (var robot = 0; robot < order.AgentCount; robot++)
        {
            // The first look at a robot builds its table of distances.
            cancellation.ThrowIfCancellationRequested();
            if (forecast[robot].Cleared == order.LastIndexOf(robot) || lateness.Of(robot) <= 0)
                continue;
            if (lateCount % share.Count == share.Index)
                late.Add((robot, Failures: 0));
            lateCount++;
        }
    }

    /// <summary>New routes for a group; null if they are no better. Of two as early, the shorter is better.</summary>
    private TimedRoute[]? Replan(ReadOnlySpan<int> group)
    {
        var latenessLeft = 0L;
        foreach (var robot in group)
            latenessLeft += lateness.Of(robot);

        occupancy.Begin(group);
        List<TimedRoute> changes = [];
        var gain = 0L;
        var movesSaved = 0;
        foreach (var robot in group)
        {
            // A robot may lose only what the group has gained, and what those after it may yet gain.
            latenessLeft -= lateness.Of(robot);
            var arrival = order.ArrivalOf(robot);
            var mostLoss = Math.Min(gain + latenessLeft, Math.Max(gain, 0) + Concession);
            occupancy.Lift(robot);
            if (search.Find(robot, latest: arrival + mostLoss, random) is not { } route)
                return null;
            occupancy.Add(route);
            gain += arrival - route.Enters[^1];
            movesSaved += order.LastIndexOf(robot) - (route.From + route.Places.Length - 1);
            if (WithoutSharedStart(route) is { } change)
                changes.Add(change);
        }

        var isBetter = gain > 0 || (gain == 0 && movesSaved > 0);
        return isBetter && changes.Count > 0 ? [.. changes] : null;
    }

    /// <summary>
    /// Leaves out what a new route shares with the old one at its start, so that it still fits when the robot has been
    /// cleared further. Null if that is all of it.
    /// </summary>
    private TimedRoute? WithoutSharedStart(TimedRoute route)
    {
        var shared = 1;
        var visit = order[forecast.ClearedVisitOf(route.Robot)].Next;
        while (visit != Visit.None && shared < route.Places.Length)
        {
            if (order[visit].Place != route.Places[shared] || order[visit].Enter != route.Enters[shared])
                break;
            shared++;
            visit = order[visit].Next;
        }

        if (visit == Visit.None && shared == route.Places.Length)
            return null;
        var kept = shared - 1;
        return new(route.Robot, route.From + kept, route.Places[kept..], route.Enters[kept..]);
    }
}
