namespace DistributedMapf.Execution;

/// <summary>
/// Plays a graph step by step. In each step, every agent that is not stopped moves if its gates are open and its next
/// place is empty; it may follow into a place left in that same step. When two want one place, the one that the plan
/// has earlier goes first. A lockstep ring steps once each of its agents has had a free step. Reusable, not thread-safe.
/// </summary>
internal sealed class FleetRun
{
    private const int Nobody = -1;

    private readonly ExecutionGraph graph;
    private readonly RouteSet routes;
    private readonly Rows<Gate> gates;
    private readonly StepOrder order;
    private readonly int[] at;
    private readonly int[] occupant;
    private readonly int[] blocker;
    private readonly int[] waiting;
    private readonly long[] walkOf;
    private readonly long[] freeAt;
    private readonly bool[] readyForRing;
    private readonly List<int> ring = [];
    private long walks;
    private long now;
    private int moves;

    public FleetRun(ExecutionGraph graph, Rows<Gate> gates)
    {
        (this.graph, routes, this.gates) = (graph, graph.Routes, gates);
        var agents = routes.AgentCount;
        (at, blocker, waiting) = (new int[agents], new int[agents], new int[agents]);
        (walkOf, freeAt, readyForRing) = (new long[agents], new long[agents], new bool[agents]);
        occupant = new int[routes.Places.Count];
        order = new(routes, at);
        Arrivals = new long[routes.VisitCount];
        Sequence = new int[routes.VisitCount - agents];
    }

    /// <summary>The step at which the last run reached each visit.</summary>
    public long[] Arrivals { get; }

    /// <summary>The visits in the order in which the last run entered them.</summary>
    public int[] Sequence { get; }

    /// <summary>Returns the sum of the agents' arrival times.</summary>
    /// <exception cref="InputException">The agents deadlock.</exception>
    public long Run(DelayStream[] delays, CancellationToken cancellation)
    {
        Reset();
        for (now = 1; order.Agents.Length > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            var before = moves;
            var nextWake = Step(delays);
            if (moves > before)
                order.Update();
            else if (nextWake == long.MaxValue || !CanAnyMove())
                throw DeadlockReport.Describe(graph, at, Blocker, order.Agents[0]);
            now = moves > before ? now + 1 : nextWake;
        }

        var total = 0L;
        for (var agent = 0; agent < at.Length; agent++)
            total += Arrivals[at[agent]];
        return total;
    }

    /// <summary>The pairs that the last run took against the planned order.</summary>
    public int CountUsedPairs() =>
        graph.PairArray.Count(pair => Arrivals[routes.Visit(pair.Second, pair.SecondIndex)] < Arrivals[routes.Visit(pair.First, pair.FirstIndex)]);

    private void Reset()
    {
        Array.Fill(occupant, Nobody);
        Array.Clear(readyForRing);
        for (var agent = 0; agent < at.Length; agent++)
        {
            at[agent] = routes.Starts[agent];
            occupant[routes.PlaceOf[at[agent]]] = agent;
        }

        moves = 0;
        order.Reset();
    }

    /// <summary>Returns the first later step at which a stopped agent is free again.</summary>
    private long Step(DelayStream[] delays)
    {
        var (count, nextWake, before) = (0, long.MaxValue, moves);
        foreach (var agent in order.Agents)
        {
            freeAt[agent] = delays[agent].NextFree(now);
            if (freeAt[agent] > now)
                nextWake = Math.Min(nextWake, freeAt[agent]);
            else if (!TryMove(agent))
                waiting[count++] = agent;
        }

        while (count > 0 && (moves > before || (graph.Model == ExecutionModel.Lockstep && TurnRings(count))))
        {
            (before, var kept) = (moves, 0);
            foreach (var agent in waiting.AsSpan(0, count))
            {
                // Only a move by the agent in the way can have freed this one.
                if (Arrivals[at[agent]] != now && (Arrivals[at[blocker[agent]]] != now || !TryMove(agent)))
                    waiting[kept++] = agent;
            }

            count = kept;
        }

        return nextWake;
    }

    private bool TryMove(int agent)
    {
        blocker[agent] = Blocker(agent);
        if (blocker[agent] != Nobody)
            return false;
        occupant[routes.PlaceOf[at[agent]]] = Nobody;
        Enter(agent);
        return true;
    }

    private void Enter(int agent)
    {
        var visit = ++at[agent];
        occupant[routes.PlaceOf[visit]] = agent;
        Arrivals[visit] = now;
        Sequence[moves++] = visit;
        readyForRing[agent] = false;
    }

    private int Blocker(int agent)
    {
        var next = at[agent] + 1;
        var other = occupant[routes.PlaceOf[next]];
        if (other != Nobody && other != agent)
            return other;
        foreach (var gate in gates[next])
        {
            if (gate.IsShutBy(at[gate.Agent]))
                return gate.Agent;
        }

        return Nobody;
    }

    /// <summary>Tells a deadlock from a pause in which every agent that could move is stopped.</summary>
    private bool CanAnyMove()
    {
        var firstWalk = walks + 1;
        foreach (var agent in order.Agents)
        {
            if (Blocker(agent) == Nobody || (graph.Model == ExecutionModel.Lockstep && FindRing(agent, firstWalk)))
                return true;
        }

        return false;
    }

    private bool TurnRings(int count)
    {
        var (firstWalk, before) = (walks + 1, moves);
        foreach (var agent in waiting.AsSpan(0, count))
        {
            if (!FindRing(agent, firstWalk))
                continue;
            var ready = true;
            foreach (var member in ring)
                ready &= readyForRing[member] |= freeAt[member] == now && Arrivals[at[member]] != now;
            if (ready)
                ring.ForEach(Enter);
        }

        return moves > before;
    }

    /// <summary>Follows who stands in whose next place, and fills <see cref="ring"/> if that ends in a ring that may step.</summary>
    private bool FindRing(int agent, long firstWalk)
    {
        walks++;
        for (; agent != Nobody && walkOf[agent] < firstWalk && at[agent] < routes.Goal(agent); agent = Ahead(agent))
            walkOf[agent] = walks;
        if (agent == Nobody || walkOf[agent] != walks)
            return false;

        ring.Clear();
        for (var member = agent; ring.Count == 0 || member != agent; member = Ahead(member))
            ring.Add(member);
        return ring.Count > 2 && ring.TrueForAll(IsOpenAfterRingStep);
    }

    private bool IsOpenAfterRingStep(int agent)
    {
        foreach (var gate in gates[at[agent] + 1])
        {
            var position = at[gate.Agent];
            if (gate.IsShutBy(position) ? position != gate.Top || gate.Agent != Ahead(agent) : gate.IsShutBy(position + 1) && ring.Contains(gate.Agent))
                return false;
        }

        return true;
    }

    private int Ahead(int agent) => occupant[routes.PlaceOf[at[agent] + 1]];
}
