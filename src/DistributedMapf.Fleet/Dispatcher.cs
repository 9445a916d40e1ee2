using DistributedMapf.Execution;
using DistributedMapf.Fleet.Forecasting;
using DistributedMapf.Fleet.Routes;

namespace DistributedMapf.Fleet;

/// <summary>
/// Leads a fleet. It takes the robots' reports, clears them by the order of visits, keeps the forecast, and takes or
/// refuses the repairs that it is offered. It plans nothing itself: with repairs that are late, wrong or absent, the
/// robots still arrive without touching. It knows of the robots only what they report, and when. Not thread-safe.
/// </summary>
internal sealed class Dispatcher
{
    /// <summary>
    /// The forecast has a robot that has broken down move again in this many ticks, which no run lasts.
    /// </summary>
    public const long BrokenUntil = 1L << 48;

    private readonly Interlocking interlocking;
    private readonly ChangeCheck check;
    private readonly Paces paces;
    private readonly int lookahead;
    private readonly long[] reachedInStep;
    private readonly bool[] isBroken;
    private readonly RobotState[] states;

    // By robot: the highest sequence number that a repair may give its route.
    private readonly long[] mostMoves;
    private long lastStep;

    /// <param name="map">Where the robots can drive.</param>
    /// <param name="routes">
    /// Each robot's route from sequence number 0, with times that give the order of visits.
    /// </param>
    /// <param name="lookahead">How many places beyond its last report a robot is cleared, at most.</param>
    /// <exception cref="ArgumentException">The routes' order can deadlock.</exception>
    public Dispatcher(Map map, IReadOnlyList<TimedRoute> routes, int lookahead)
    {
        this.lookahead = lookahead;
        Order = new(map.PlaceCount, routes);
        interlocking = new(Order);
        check = new(map.Successors, Order, interlocking);
        if (check.FindUnprovedVisit() is not null)
            throw new ArgumentException("the order of the routes can deadlock", nameof(routes));
        paces = new(routes.Count);
        reachedInStep = new long[routes.Count];
        isBroken = new bool[routes.Count];
        states = new RobotState[routes.Count];
        mostMoves = [.. Enumerable.Range(0, routes.Count).Select(MostMovesOf)];
        Forecast = new(Order);
        UpdateForecast(step: 0);
    }

    public VisitOrder Order { get; }

    public Forecast Forecast { get; }

    /// <summary>What the forecast was last given.</summary>
    public IReadOnlyCollection<RobotState> States => states;

    /// <summary>Is told of each robot whose clearance has grown.</summary>
    public Action<int>? Cleared { get; set; }

    /// <summary>How many robots are at the ends of their routes.</summary>
    public int Arrived => interlocking.Arrived;

    public int ReachedBy(int robot) => interlocking.ReachedBy(robot);

    public int ClearedTo(int robot) => interlocking.ClearedTo(robot);

    public bool MayMove(int robot) => ClearedTo(robot) > ReachedBy(robot);

    public bool IsBroken(int robot) => isBroken[robot];

    /// <summary>
    /// Whether a robot is forecast to wait, itself or by way of others, for one that has broken down.
    /// </summary>
    public bool IsHeldUpForGood(int robot) => !isBroken[robot] && Order.ArrivalOf(robot) >= BrokenUntil;

    /// <summary>Takes a robot's report of a sequence number within its clearance, and clears whom that frees.</summary>
    public void Report(int robot, int sequence, long step)
    {
        var from = ReachedBy(robot);
        interlocking.Report(robot, sequence);
        for (var left = from; left < ReachedBy(robot); left++)
        {
            var place = Order.PlaceAt(robot, left);
            Order.DropBefore(robot, left + 1);
            paces.NoteMove(robot);
            reachedInStep[robot] = step;
            if (Order.At(place) is [var next, ..])
                Clear(Order[next].Robot);
        }

        Clear(robot);
    }

    /// <summary>Takes a robot's word that it will never move again. It keeps what it holds.</summary>
    public void ReportBreakdown(int robot) => isBroken[robot] = true;

    /// <summary>Clears every robot as far as the order lets it. New routes may have freed some.</summary>
    public void ClearAll()
    {
        for (var robot = 0; robot < states.Length; robot++)
            Clear(robot);
    }

    /// <summary>
    /// Brings the forecast up to the end of a step. A robot that may move, and has not in that step, has been stopped
    /// since the last update.
    /// </summary>
    public void UpdateForecast(long step)
    {
        for (var robot = 0; robot < states.Length; robot++)
        {
            if (MayMove(robot) && reachedInStep[robot] < step && step > lastStep)
                paces.NoteStop(robot, step - lastStep);
        }

        lastStep = step;
        paces.Revise();
        for (var robot = 0; robot < states.Length; robot++)
        {
            var nextMoveAt = isBroken[robot] ? BrokenUntil : (step * Paces.TicksPerStep) + paces.WaitOf(robot);
            var reachedAt = reachedInStep[robot] * Paces.TicksPerStep;
            states[robot] = new(ReachedBy(robot), reachedAt, ClearedTo(robot), paces.PaceOf(robot), nextMoveAt);
        }

        Forecast.Update(states);
    }

    /// <summary>
    /// Takes a repair if it is safe, ends each route where it ended, and has its robots arrive no later in sum. It may
    /// have been made for an earlier state, or have been offered before.
    /// </summary>
    public ChangeFault? Offer(TimedRoute[] repair)
    {
        if (check.FaultOfForm(repair) is { } fault)
            return fault;

        Int128 gain = 0;
        foreach (var (robot, from, places, enters) in repair)
        {
            if (places[^1] != Order.EndOf(robot) || from + places.Length - 1 > mostMoves[robot])
                return ChangeFault.NoBetter;

            // The time of the visit that is kept is not the repair's to say.
            var arrival = places.Length > 1 ? enters[^1] : Order[Order.RouteOf(robot)[from]].Enter;
            gain += Order.ArrivalOf(robot) - arrival;
        }

        return gain < 0 ? ChangeFault.NoBetter : Apply(repair);
    }

    /// <summary>Takes any change that is safe, even one after which routes end elsewhere.</summary>
    public ChangeFault? Redirect(TimedRoute[] changes)
    {
        if (Apply(changes) is { } fault)
            return fault;
        foreach (var change in changes)
            mostMoves[change.Robot] = MostMovesOf(change.Robot);
        return null;
    }

    private ChangeFault? Apply(TimedRoute[] changes)
    {
        if (check.TryApply(changes) is { } fault)
            return fault;
        foreach (var change in changes)
            interlocking.NoteNewRoute(change.Robot);
        return null;
    }

    /// <summary>
    /// Repairs may lengthen a route by as much as any detour takes, but not without end. Some robot can always move, so
    /// all then arrive, however the forecast errs.
    /// </summary>
    private long MostMovesOf(int robot) => Order.LastIndexOf(robot) + (2L * Order.PlaceCount);

    private void Clear(int robot)
    {
        if (!isBroken[robot] && interlocking.ExtendClearance(robot, lookahead))
            Cleared?.Invoke(robot);
    }
}
