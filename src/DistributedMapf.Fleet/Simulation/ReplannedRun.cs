using DistributedMapf.Execution;
using DistributedMapf.Fleet.Breakdowns;
using DistributedMapf.Fleet.Repairs;
using DistributedMapf.Fleet.Routes;

namespace DistributedMapf.Fleet.Simulation;

/// <summary>
/// Plays one run's robots under a <see cref="Dispatcher"/>. In each step, every robot that is cleared to and not
/// stopped moves one place and reports it. It may follow into a place that is left in the same step. Between steps the
/// caller offers repairs. Only this class knows the delays, and it tells the dispatcher nothing before it happens.
/// </summary>
internal sealed class ReplannedRun
{
    /// <summary>
    /// While nobody moves, repairs are made in each of this many steps, and then only when the standstill has grown by
    /// a quarter. So a long stop costs next to nothing to simulate.
    /// </summary>
    private const int BusyStandstill = 16;

    private readonly DelayStream[] delays;
    private readonly double effort;
    private readonly BreakdownWatch watch;
    private readonly Queue<int> breakdownsToCome;
    private readonly Stack<int> mayMove = [];
    private readonly long[] lastMoveOf;
    private readonly MoveLog? log;
    private bool hasBreakdown;

    /// <param name="map">Where the robots can drive.</param>
    /// <param name="routes">Their planned routes.</param>
    /// <param name="delays">Each robot's delays.</param>
    /// <param name="options">The lookahead and the effort.</param>
    /// <param name="log">Is given every move, if there is one.</param>
    public ReplannedRun(Map map, TimedRoute[] routes, DelayStream[] delays, ReplanOptions options, MoveLog? log)
    {
        this.delays = delays;
        this.log = log;
        effort = options.Effort;
        Dispatcher = new(map, routes, options.Lookahead) { Cleared = mayMove.Push };
        watch = new(Dispatcher, map, goals: Array.ConvertAll(routes, route => route.Places[^1]));
        breakdownsToCome = new(
            Robots.Where(robot => delays[robot].BreaksDownAt != DelayStream.Never)
                .OrderBy(robot => delays[robot].BreaksDownAt));
        lastMoveOf = new long[routes.Length];
    }

    public Dispatcher Dispatcher { get; }

    /// <summary>The step that has just ended; 0 at the start.</summary>
    public long Step { get; private set; }

    /// <summary>The last step in which a robot moved.</summary>
    public long LastMove { get; private set; }

    /// <summary>How often a rescue has changed the routes, which no repair tells of.</summary>
    public int Rescues { get; private set; }

    public long Repairs { get; private set; }

    public long RefusedRepairs { get; private set; }

    /// <summary>Whether every robot is at the end of its route, or has broken down.</summary>
    public bool IsOver => hasBreakdown
        ? Robots.All(robot => Dispatcher.IsBroken(robot) || MovesLeftOf(robot) == 0)
        : Dispatcher.Arrived == delays.Length;

    /// <summary>What one worker may spend on repairs before the next step.</summary>
    public long WorkForRepairs => (long)(effort * UsualWork.ForStep(Dispatcher.Order));

    private IEnumerable<int> Robots => Enumerable.Range(0, delays.Length);

    /// <summary>
    /// The step in which a robot reached its goal to stay, or why it never did. The run must be over.
    /// </summary>
    public (long Step, StrandingCause? Cause) ArrivalOf(int robot) => (lastMoveOf[robot], watch.CauseOf(robot));

    /// <summary>Whether the dispatcher took the repair.</summary>
    public bool Offer(TimedRoute[] repair)
    {
        var isTaken = Dispatcher.Offer(repair) is null;
        Repairs += isTaken ? 1 : 0;
        RefusedRepairs += isTaken ? 0 : 1;
        return isTaken;
    }

    /// <summary>Plays the next step in which anything can happen, and updates the forecast.</summary>
    public void Advance(CancellationToken cancellation)
    {
        Dispatcher.ClearAll();
        var next = NextStep();
        if (next > Step + 1)
            Dispatcher.UpdateForecast(next - 1);
        Step = next;
        while (breakdownsToCome.TryPeek(out var robot) && delays[robot].BreaksDownAt <= Step)
        {
            Dispatcher.ReportBreakdown(breakdownsToCome.Dequeue());
            hasBreakdown = true;
        }

        MoveAll();
        Dispatcher.UpdateForecast(Step);
        if (hasBreakdown && watch.Look(cancellation))
        {
            Rescues++;
            Dispatcher.UpdateForecast(Step);
        }
    }

    private int MovesLeftOf(int robot) => Dispatcher.Order.LastIndexOf(robot) - Dispatcher.ReachedBy(robot);

    private long NextStep()
    {
        var standstill = Step - LastMove;
        if (standstill < BusyStandstill || watch.IsPending)
            return Step + 1;
        var next = Step + (standstill / 4);
        if (breakdownsToCome.TryPeek(out var broken))
            next = Math.Min(next, delays[broken].BreaksDownAt);
        foreach (var robot in Robots.Where(Dispatcher.MayMove))
            next = Math.Min(next, delays[robot].NextFree(Step + 1));
        return next;
    }

    private void MoveAll()
    {
        mayMove.Clear();
        for (var robot = 0; robot < delays.Length; robot++)
            mayMove.Push(robot);
        while (mayMove.TryPop(out var robot))
        {
            if (lastMoveOf[robot] == Step || !Dispatcher.MayMove(robot) || delays[robot].NextFree(Step) > Step)
                continue;
            var sequence = Dispatcher.ReachedBy(robot) + 1;
            lastMoveOf[robot] = Step;
            LastMove = Step;
            log?.Add(robot, Step, Dispatcher.Order.PlaceAt(robot, sequence));
            Dispatcher.Report(robot, sequence, Step);
        }
    }
}
