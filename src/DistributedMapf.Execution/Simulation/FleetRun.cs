using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace DistributedMapf.Execution;

/// <summary>
/// Plays a graph step by step. In each step, every agent that is not stopped by a delay moves, if its next place is
/// empty and none of its <see cref="BlockingRanges"/> holds an agent. It may follow into a place that is left in the
/// same step. When two want one place, the one that the plan has earlier goes first. In the lockstep model a rotation
/// is made once each of its agents has had a free step.
/// Invariant: an agent moves at most once in a step, and no two are in one place. Reusable, not thread-safe.
/// </summary>
internal sealed class FleetRun
{
    private const int Nobody = -1;
    private const long Never = long.MaxValue;

    private readonly ExecutionGraph graph;
    private readonly RouteSet routes;
    private readonly SparseRows<VisitRange> blockingRanges;
    private readonly StepOrder order;

    // By place.
    private readonly int[] occupantOf;

    // By agent: its position, who kept it from moving when it last tried, and its first free step from now on.
    private readonly int[] positionOf;
    private readonly int[] blockerOf;
    private readonly long[] freeAt;

    // The agents that are free in this step but have not yet been able to move, in the order of their turns.
    private readonly int[] waiting;

    // By agent: whether it has had a free step while it stood in a rotation, and the last walk that came by it.
    private readonly bool[] isReadyToRotate;
    private readonly long[] lastWalkOf;

    // The agents of the rotation that FindRotation found last, and how many walks that has made.
    private readonly List<int> rotation = [];
    private long walks;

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
        waiting = new int[agents];
        isReadyToRotate = new bool[agents];
        lastWalkOf = new long[agents];
        order = new(routes, positionOf);
        Arrivals = new long[routes.VisitCount];
        Sequence = new int[routes.VisitCount - agents];
    }

    /// <summary>The step at which the last run reached each visit.</summary>
    public long[] Arrivals { get; }

    /// <summary>The visits in the order in which the last run entered them.</summary>
    public int[] Sequence { get; }

    private bool AllowsRotations => graph.Model == ExecutionModel.Lockstep;

    /// <summary>Returns the sum of the agents' arrival times.</summary>
    /// <exception cref="InputException">The agents deadlock.</exception>
    public long Run(DelayStream[] delays, CancellationToken cancellation)
    {
        Reset();
        while (order.Agents.Length > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            var movesBefore = moves;
            var nextWake = Step(delays);
            if (moves > movesBefore)
            {
                order.Update();
                now++;
                continue;
            }

            if (nextWake == Never || !CanAnyMove())
                throw DeadlockReport.Describe(graph, positionOf, FindBlocker, order.Agents[0]);

            // Nothing changes until a stopped agent is free again.
            now = nextWake;
        }

        var total = 0L;
        foreach (var goal in positionOf)
            total += Arrivals[goal];
        return total;
    }

    /// <summary>The pairs that the last run took against the planned order.</summary>
    public int CountUsedPairs() => graph.PairArray.Count(pair =>
        Arrivals[routes.Visit(pair.Second, pair.SecondIndex)] < Arrivals[routes.Visit(pair.First, pair.FirstIndex)]);

    private void Reset()
    {
        Array.Fill(occupantOf, Nobody);
        Array.Clear(isReadyToRotate);
        for (var agent = 0; agent < positionOf.Length; agent++)
        {
            var start = routes.Starts[agent];
            positionOf[agent] = start;
            occupantOf[routes.PlaceOf[start]] = agent;
        }

        now = 1;
        moves = 0;
        order.Reset();
    }

    /// <summary>
    /// Makes the moves of one step. Returns the first later step at which a stopped agent is free again.
    /// </summary>
    private long Step(DelayStream[] delays)
    {
        var movesBefore = moves;
        var nextWake = Never;
        var waitingCount = 0;
        foreach (var agent in order.Agents)
        {
            freeAt[agent] = delays[agent].NextFree(now);
            if (freeAt[agent] > now)
            {
                nextWake = Math.Min(nextWake, freeAt[agent]);
            }
            else if (!TryMove(agent))
            {
                waiting[waitingCount] = agent;
                waitingCount++;
            }
        }

        // A move may free an agent whose turn came before it. When none is freed that way, a rotation may be.
        while (waitingCount > 0)
        {
            if (moves == movesBefore && AllowsRotations)
                MakeRotations(waitingCount);
            if (moves == movesBefore)
                break;
            movesBefore = moves;
            waitingCount = RetryWaiting(waitingCount);
        }

        return nextWake;
    }

    /// <summary>Gives the waiting agents another turn, and returns how many still wait.</summary>
    private int RetryWaiting(int count)
    {
        var kept = 0;
        foreach (var agent in waiting.AsSpan(0, count))
        {
            if (HasMoved(agent))
                continue;

            // Only a move by the agent in the way can have freed this one.
            if (HasMoved(blockerOf[agent]) && TryMove(agent))
                continue;
            waiting[kept] = agent;
            kept++;
        }

        return kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasMoved(int agent) => Arrivals[positionOf[agent]] == now;

    private bool TryMove(int agent)
    {
        blockerOf[agent] = FindBlocker(agent);
        if (blockerOf[agent] != Nobody)
            return false;
        occupantOf[routes.PlaceOf[positionOf[agent]]] = Nobody;
        Debug.Assert(OccupantAhead(agent) == Nobody, "No two agents are in one place.");
        EnterNext(agent);
        return true;
    }

    private void EnterNext(int agent)
    {
        Debug.Assert(!HasMoved(agent), "An agent moves at most once in a step.");
        var visit = positionOf[agent] + 1;
        positionOf[agent] = visit;
        occupantOf[routes.PlaceOf[visit]] = agent;
        Arrivals[visit] = now;
        Sequence[moves] = visit;
        moves++;
        isReadyToRotate[agent] = false;
    }

    private int FindBlocker(int agent)
    {
        // In an ADG that keeps waits, an agent's next place can be its own.
        var next = positionOf[agent] + 1;
        var occupant = occupantOf[routes.PlaceOf[next]];
        if (occupant != Nobody && occupant != agent)
            return occupant;
        foreach (var range in blockingRanges[next])
        {
            if (range.Contains(positionOf[range.Agent]))
                return range.Agent;
        }

        return Nobody;
    }

    /// <summary>Tells a deadlock from a pause in which every agent that could move is stopped.</summary>
    private bool CanAnyMove()
    {
        var firstWalk = walks + 1;
        foreach (var agent in order.Agents)
        {
            if (FindBlocker(agent) == Nobody || (AllowsRotations && FindRotation(agent, firstWalk)))
                return true;
        }

        return false;
    }

    /// <summary>Makes each rotation that a waiting agent leads to, if all of its agents have had a free step.</summary>
    private void MakeRotations(int waitingCount)
    {
        var firstWalk = walks + 1;
        foreach (var agent in waiting.AsSpan(0, waitingCount))
        {
            if (!FindRotation(agent, firstWalk))
                continue;
            var allAreReady = true;
            foreach (var member in rotation)
            {
                if (freeAt[member] == now && !HasMoved(member))
                    isReadyToRotate[member] = true;
                allAreReady &= isReadyToRotate[member];
            }

            if (!allAreReady)
                continue;
            foreach (var member in rotation)
                EnterNext(member);
        }
    }

    /// <summary>
    /// Walks from an agent to the one in its next place, and so on, and fills <see cref="rotation"/> if that ends in a
    /// cycle whose agents may all step at once. A walk stops at an agent that one from <paramref name="firstWalk"/> on
    /// has seen, so a round of walks takes linear time and finds each cycle once.
    /// </summary>
    private bool FindRotation(int agent, long firstWalk)
    {
        walks++;
        while (agent != Nobody && lastWalkOf[agent] < firstWalk && positionOf[agent] < routes.Goal(agent))
        {
            lastWalkOf[agent] = walks;
            agent = OccupantAhead(agent);
        }

        var metItself = agent != Nobody && lastWalkOf[agent] == walks;
        if (!metItself)
            return false;

        rotation.Clear();
        rotation.Add(agent);
        for (var member = OccupantAhead(agent); member != agent; member = OccupantAhead(member))
            rotation.Add(member);
        return rotation.Count > 2 && rotation.TrueForAll(IsFreedByRotating);
    }

    private bool IsFreedByRotating(int agent)
    {
        foreach (var range in blockingRanges[positionOf[agent] + 1])
        {
            var position = positionOf[range.Agent];
            if (range.Contains(position))
            {
                // The agent ahead may block, if its own step takes it out of the range.
                if (position != range.High || range.Agent != OccupantAhead(agent))
                    return false;
            }
            else if (range.Contains(position + 1) && rotation.Contains(range.Agent))
            {
                // The two would enter one opposite pair from both ends.
                return false;
            }
        }

        return true;
    }

    private int OccupantAhead(int agent) => occupantOf[routes.PlaceOf[positionOf[agent] + 1]];
}
