using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace DistributedMapf.Execution;

/// <summary>
/// Plays a graph step by step. In each step, every agent that is not stopped by a delay moves, if its next place is
/// empty and none of its <see cref="BlockingRanges"/> holds an agent. It may follow into a place that is left in the
/// same step. When two want one place, the one that the plan has earlier goes first. In the lockstep model a rotation
/// is made once each of its agents has had a free step.
/// <para>
/// A blocked agent <em>sleeps</em> until its blocker has reached the visit that takes it out of the way, so a run
/// costs time by its moves, however long agents wait. In the lockstep model sleep ends with the step, since any
/// blocked agent may be part of a rotation.
/// </para>
/// Invariant: an agent moves at most once in a step, and no two are in one place. Reusable, not thread-safe.
/// </summary>
internal sealed class FleetRun
{
    private const int Nobody = -1;
    private const long Never = DelayStream.Never;

    private readonly ExecutionGraph graph;
    private readonly RouteSet routes;
    private readonly SparseRows<VisitRange> blockingRanges;
    private readonly StepOrder order;
    private readonly RotationFinder rotations;

    // By place.
    private readonly int[] occupantOf;

    // By agent: its position, and its first free step from its last turn on.
    private readonly int[] positionOf;
    private readonly long[] freeAt;

    // By agent: its next move as of the start of the step. The routes of a large fleet are not in the cache, and one
    // loop that reads them for all that have moved lets those reads overlap.
    private readonly NextMove[] nextMoveOf;

    // The agents that have moved in this step are the first `movedCount`.
    private readonly int[] moved;
    private int movedCount;

    // By agent: whether it sleeps, and if so, who blocks it and which visit that one must reach.
    private readonly bool[] isAsleep;
    private readonly int[] blockerOf;
    private readonly int[] awaitedVisit;

    // By agent: a linked list of those that sleep until it has moved on.
    private readonly int[] firstSleeperFor;
    private readonly int[] nextSleeper;

    // In the lockstep model, the agents whose first turn of this step found them blocked, in the order of those turns.
    private readonly List<int> waiting = [];

    // By agent: the last step in which it was among those.
    private readonly long[] lastBlockedAt;

    // By agent: whether it has had a free step while it stood in a rotation.
    private readonly bool[] isReadyToRotate;

    private long now;
    private int moves;

    public FleetRun(ExecutionGraph graph, SparseRows<VisitRange> blockingRanges)
    {
        this.graph = graph;
        this.blockingRanges = blockingRanges;
        routes = graph.Routes;
        occupantOf = new int[routes.Places.Count];

        var agents = routes.AgentCount;
        positionOf = new int[agents];
        blockerOf = new int[agents];
        freeAt = new long[agents];
        nextMoveOf = new NextMove[agents];
        moved = new int[agents];
        isAsleep = new bool[agents];
        awaitedVisit = new int[agents];
        firstSleeperFor = new int[agents];
        nextSleeper = new int[agents];
        lastBlockedAt = new long[agents];
        isReadyToRotate = new bool[agents];
        rotations = new(routes, blockingRanges, positionOf, occupantOf);
        order = new(routes, positionOf);
        Arrivals = new long[routes.VisitCount];
        Sequence = new int[routes.VisitCount - agents];
    }

    /// <summary>The step at which the last run reached each visit, or <see cref="DelayStream.Never"/>.</summary>
    public long[] Arrivals { get; }

    /// <summary>The visits in the order in which the last run entered them.</summary>
    public int[] Sequence { get; }

    private bool AllowsRotations => graph.Model == ExecutionModel.Lockstep;

    /// <summary>
    /// Returns the sum of the arrival times of the agents that arrive, which only a breakdown prevents.
    /// </summary>
    /// <exception cref="InputException">The agents deadlock.</exception>
    public long Run(DelayStream[] delays, CancellationToken cancellation)
    {
        Reset();
        while (moves < Sequence.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            movedCount = 0;
            var nextWake = Step(delays);
            foreach (var agent in moved.AsSpan(0, movedCount))
                PrepareNextMove(agent);
            order.Update(isAsleep);
            if (movedCount > 0)
            {
                now++;
                continue;
            }

            // In the strict model a deadlock soon has every agent asleep, and then none is left to be stopped.
            if (nextWake == Never || (AllowsRotations && !CanAnyMove()))
            {
                if (Array.Exists(delays, stream => stream.BreaksDownAt != Never))
                    break;
                throw DeadlockReport.Describe(graph, positionOf, FindBlocker, order.FirstUnderWay());
            }

            // Nothing changes until a stopped agent is free again.
            now = nextWake;
        }

        var total = 0L;
        for (var agent = 0; agent < positionOf.Length; agent++)
        {
            var goal = routes.Goal(agent);
            Arrivals.AsSpan((positionOf[agent] + 1)..(goal + 1)).Fill(Never);
            total += positionOf[agent] == goal ? Arrivals[goal] : 0;
        }

        return total;
    }

    /// <summary>The pairs that the last run took against the planned order.</summary>
    public int CountUsedPairs() => graph.PairArray.Count(pair =>
        Arrivals[routes.Visit(pair.Second, pair.SecondIndex)] < Arrivals[routes.Visit(pair.First, pair.FirstIndex)]);

    private void Reset()
    {
        Array.Fill(occupantOf, Nobody);
        Array.Fill(firstSleeperFor, Nobody);
        Array.Clear(isAsleep);
        Array.Clear(lastBlockedAt);
        Array.Clear(isReadyToRotate);
        for (var agent = 0; agent < positionOf.Length; agent++)
        {
            var start = routes.Starts[agent];
            positionOf[agent] = start;
            occupantOf[routes.PlaceOf[start]] = agent;
            PrepareNextMove(agent);
        }

        now = 1;
        moves = 0;
        order.Reset();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PrepareNextMove(int agent)
    {
        var position = positionOf[agent];
        if (position == routes.Goal(agent))
            return;
        var ranges = blockingRanges[position + 1];
        var firstRange = ranges.IsEmpty ? default : ranges[0];
        nextMoveOf[agent] = new(routes.PlaceOf[position], routes.PlaceOf[position + 1], ranges.Length, firstRange);
        order.NoteNextVisit(agent);
    }

    /// <summary>
    /// Makes the moves of one step. Returns the first later step at which a stopped agent is free again.
    /// </summary>
    private long Step(DelayStream[] delays)
    {
        var nextWake = TakeTurns(delays);
        if (!AllowsRotations)
            return nextWake;

        // When nobody else can move, a rotation may free some.
        while (TryRotations())
            TakeTurns(delays);
        WakeAll();
        return nextWake;
    }

    /// <summary>Gives turns until nobody has one left. Returns as <see cref="Step"/> does.</summary>
    private long TakeTurns(DelayStream[] delays)
    {
        var nextWake = Never;
        while (order.TryTakeTurn(out var agent))
        {
            freeAt[agent] = delays[agent].NextFree(now);
            if (freeAt[agent] > now)
                nextWake = Math.Min(nextWake, freeAt[agent]);
            else
                MoveOrSleep(agent);
        }

        return nextWake;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasMoved(int agent) => Arrivals[positionOf[agent]] == now;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveOrSleep(int agent)
    {
        var blocker = FindBlocker(agent, out var awaited);
        if (blocker != Nobody)
        {
            Sleep(agent, blocker, awaited);
            return;
        }

        occupantOf[nextMoveOf[agent].From] = Nobody;
        Debug.Assert(occupantOf[nextMoveOf[agent].To] == Nobody, "No two agents are in one place.");
        EnterNext(agent);
        WakeSleepersFor(agent);
    }

    private void Sleep(int agent, int blocker, int awaited)
    {
        isAsleep[agent] = true;
        blockerOf[agent] = blocker;
        awaitedVisit[agent] = awaited;
        nextSleeper[agent] = firstSleeperFor[blocker];
        firstSleeperFor[blocker] = agent;
        if (AllowsRotations && lastBlockedAt[agent] < now)
        {
            lastBlockedAt[agent] = now;
            waiting.Add(agent);
        }
    }

    /// <summary>Gives a turn to those for whom an agent has just got out of the way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WakeSleepersFor(int agent)
    {
        ref var link = ref firstSleeperFor[agent];
        while (link != Nobody)
        {
            var sleeper = link;
            if (awaitedVisit[sleeper] > positionOf[agent])
            {
                link = ref nextSleeper[sleeper];
                continue;
            }

            link = nextSleeper[sleeper];
            isAsleep[sleeper] = false;

            // A rotation moves agents that sleep.
            if (!AllowsRotations || !HasMoved(sleeper))
                order.Free(sleeper);
        }
    }

    /// <summary>Ends all sleep at the end of a step in the lockstep model.</summary>
    private void WakeAll()
    {
        foreach (var agent in waiting)
        {
            isAsleep[agent] = false;
            firstSleeperFor[blockerOf[agent]] = Nobody;
        }

        waiting.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EnterNext(int agent)
    {
        Debug.Assert(!HasMoved(agent), "An agent moves at most once in a step.");
        var visit = positionOf[agent] + 1;
        positionOf[agent] = visit;
        occupantOf[nextMoveOf[agent].To] = agent;
        Arrivals[visit] = now;
        Sequence[moves] = visit;
        moves++;
        moved[movedCount] = agent;
        movedCount++;
        isReadyToRotate[agent] = false;
    }

    private int FindBlocker(int agent) => FindBlocker(agent, out _);

    /// <summary>Who keeps an agent from moving, if anybody, and the visit at which that one no longer does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindBlocker(int agent, out int awaited)
    {
        // In an ADG that keeps waits, an agent's next place can be its own.
        ref readonly var move = ref nextMoveOf[agent];
        var occupant = occupantOf[move.To];
        if (occupant != Nobody && occupant != agent)
        {
            awaited = positionOf[occupant] + 1;
            return occupant;
        }

        awaited = move.FirstRange.High + 1;
        if (move.RangeCount > 0 && move.FirstRange.Contains(positionOf[move.FirstRange.Agent]))
            return move.FirstRange.Agent;
        if (move.RangeCount <= 1)
            return Nobody;
        foreach (var range in blockingRanges[positionOf[agent] + 1][1..])
        {
            awaited = range.High + 1;
            if (range.Contains(positionOf[range.Agent]))
                return range.Agent;
        }

        return Nobody;
    }

    /// <summary>Tells a deadlock from a pause in which every agent that could move is stopped.</summary>
    private bool CanAnyMove()
    {
        rotations.BeginRound();
        for (var agent = 0; agent < positionOf.Length; agent++)
        {
            if (positionOf[agent] == routes.Goal(agent))
                continue;
            if (FindBlocker(agent) == Nobody || rotations.FindFrom(agent))
                return true;
        }

        return false;
    }

    /// <summary>
    /// Makes each rotation that a waiting agent leads to, if all of its agents have had a free step. False if there
    /// was none.
    /// </summary>
    private bool TryRotations()
    {
        var movedBefore = movedCount;
        rotations.BeginRound();
        foreach (var agent in waiting)
        {
            if (!isAsleep[agent])
                continue;
            if (!rotations.FindFrom(agent))
                continue;
            var allAreReady = true;
            foreach (var member in rotations.Members)
            {
                if (freeAt[member] == now && !HasMoved(member))
                    isReadyToRotate[member] = true;
                allAreReady &= isReadyToRotate[member];
            }

            if (!allAreReady)
                continue;
            foreach (var member in rotations.Members)
                EnterNext(member);
        }

        foreach (var member in moved.AsSpan(movedBefore..movedCount))
            WakeSleepersFor(member);
        return movedCount > movedBefore;
    }

    /// <summary>The places of a move, the number of its blocking ranges, and the first of those.</summary>
    private readonly record struct NextMove(int From, int To, int RangeCount, VisitRange FirstRange);
}
