namespace DistributedMapf.Execution;

/// <summary>
/// Looks for a deadlock through one position, the <em>root</em>: a cycle of agents, each blocked by the next, whose
/// positions can all hold at once (Su, Veerapaneni and Li, "BTPG-max", Algorithm 2).
/// The paper bounds the search by the number of edges, but whether a position leads back to the root depends on the
/// stack, so a complete search can take exponential time. Ours is complete, learns from its dead ends, and gives up
/// when its steps run out. In the lockstep model a <em>ring</em> is no deadlock: three or more agents that each lack
/// only the next one's next step, no two of them entering one opposite run.
/// </summary>
internal sealed class CycleSearch
{
    private const int NoGroup = -1;

    // Far within any thread's stack; a search that goes deeper counts as out of steps.
    private const int Deepest = 1000;
    private const int StepsBetweenPolls = 1 << 12;

    private readonly Blocking blocking;
    private readonly RouteSet routes;
    private readonly Ways[] ways;
    private readonly ushort[][] rows;
    private readonly bool lockstep;
    private readonly bool testsClashes;
    private readonly SearchStack stack;
    private readonly DeadEnds deadEnds;
    private CancellationToken cancellation;
    private long steps;
    private int root;
    private int rootAgent = -1;
    private int ownGroup;
    private int floor;
    private (int Agent, int Index) reached;

    public CycleSearch(Blocking blocking, Ways[] ways, Clocks clocks, ExecutionModel model)
    {
        (this.blocking, routes, this.ways, rows) = (blocking, blocking.Routes, ways, clocks.Rows);
        (lockstep, testsClashes) = (model == ExecutionModel.Lockstep, blocking.Method == GraphMethod.Max);
        stack = new(blocking, clocks);
        deadEnds = stack.DeadEnds;
    }

    /// <summary>After a search that did not come up clear: the deadlock, or null if the steps ran out.</summary>
    public int[]? Witness { get; private set; }

    public long StepsLeft => steps;

    /// <summary>Sets the terms of the searches that follow.</summary>
    /// <param name="budget">The positions that they may expand in all.</param>
    /// <param name="floor">Positions that the plan leaves before this time are passed over.</param>
    /// <param name="reached">A visit known to be reached in any deadlock that matters; positions that rule it out are passed over.</param>
    /// <param name="cancellation">Makes them throw.</param>
    public void Begin(long budget, int floor, int reached, CancellationToken cancellation)
    {
        (steps, this.floor, this.cancellation, rootAgent, Witness) = (budget, floor, cancellation, -1, null);
        this.reached = (routes.AgentOf[reached], Math.Min(routes.IndexOf(reached), Clocks.Unlimited - 1));
    }

    /// <summary>Whether no deadlock has the root waiting, because of this group, for the agent between these positions.</summary>
    public bool IsClear(int position, int group, int low, int top)
    {
        var metRing = false;
        MoveRoot(position, group);
        stack.Push(position);
        var found = Follow(routes.AgentOf[top], low, top, lockstep, ref metRing);
        stack.Pop();
        return !found;
    }

    /// <summary>Whether no deadlock at all has an agent at this position.</summary>
    public bool IsClear(int position)
    {
        var metRing = false;
        MoveRoot(position, NoGroup);
        stack.Push(position);
        var found = FollowAll(blocking.Waits[position], lockstep, ref metRing);
        stack.Pop();
        return !found;
    }

    /// <summary>Dead ends state what they need of the root's position, so they last while its agent is the same.</summary>
    private void MoveRoot(int position, int group)
    {
        if (routes.AgentOf[position] != rootAgent || group != ownGroup)
            deadEnds.Forget();
        (root, rootAgent, ownGroup, deadEnds.Noted) = (position, routes.AgentOf[position], group, 0);
    }

    /// <summary>Tries each position from which an agent could block the top of the stack. True ends the search.</summary>
    /// <param name="agent">The agent.</param>
    /// <param name="low">Its lowest such position.</param>
    /// <param name="top">Its highest, from which one step would free the way.</param>
    /// <param name="ring">Whether the stack so far could be part of a ring.</param>
    /// <param name="metRing">Set if a cycle was passed over for being a ring.</param>
    private bool Follow(int agent, int low, int top, bool ring, ref bool metRing)
    {
        if (stack.PositionOf(agent) >= 0)
        {
            deadEnds.Note(agent, 0, int.MaxValue);
            return false;
        }

        if (agent == reached.Agent && (low = Math.Max(low, routes.Starts[agent] + reached.Index)) > top)
            return false;
        ushort[]? agreed = null;
        for (var position = stack.Furthest(agent, low, top); position >= low && routes.TimeOf[position + 1] >= floor; position--)
        {
            var inRing = ring && position == top;
            if (deadEnds.Covers(position, inRing && stack.Depth > 1, ref metRing))
                continue;
            if (rows[position] != agreed && ((agreed = rows[position])[reached.Agent] <= reached.Index || stack.IsTooEarly(agreed)))
                return false;
            if (!(testsClashes && stack.Clashes(position)) && Expand(position, inRing, ref metRing))
                return true;
        }

        return false;
    }

    private bool Expand(int position, bool ring, ref bool metRing)
    {
        if (--steps < 0 || stack.Depth == Deepest)
            return true;
        if (steps % StepsBetweenPolls == 0)
            cancellation.ThrowIfCancellationRequested();

        var (from, metRingHere) = (deadEnds.Noted, false);
        var waits = blocking.Waits[position];
        stack.Push(position);
        ring = ring && !MeetsRival(waits);
        var found = Closes(waits, ring, ref metRingHere) || FollowAll(waits, ring, ref metRingHere);
        stack.Pop();
        if (found)
            return true;
        if (metRingHere)
            NoteRivalsAbsent(waits);
        deadEnds.Keep(position, from, metRingHere);
        metRing |= metRingHere;
        return false;
    }

    private bool FollowAll(ReadOnlySpan<Wait> waits, bool ring, ref bool metRing)
    {
        foreach (ref readonly var wait in waits)
        {
            var low = blocking.LowOf(wait, ways[wait.Group]);
            if (low <= wait.Top && wait.Agent != rootAgent && routes.TimeOf[wait.Top + 1] >= floor && Follow(wait.Agent, low, wait.Top, ring, ref metRing))
                return true;
        }

        return false;
    }

    /// <summary>Whether the root blocks the top of the stack, and so closes a deadlock.</summary>
    private bool Closes(ReadOnlySpan<Wait> waits, bool ring, ref bool metRing)
    {
        foreach (ref readonly var wait in waits)
        {
            // Only one of a pair's two orders is ever taken, so two agents cannot wait for each other through it.
            if (wait.Agent != rootAgent || wait.Group == ownGroup)
                continue;
            var low = blocking.LowOf(wait, ways[wait.Group]);
            if (low > wait.Top)
                continue;
            var isRing = ring && root == wait.Top && stack.Depth > 2;
            if (root >= low && root <= wait.Top && !isRing)
            {
                Witness = stack.ToPositions();
                return true;
            }

            metRing |= isRing;
            if (root < low)
                deadEnds.Note(rootAgent, 0, low - 1);
            else
                deadEnds.Note(rootAgent, isRing ? wait.Top : wait.Top + 1, int.MaxValue);
        }

        return false;
    }

    /// <summary>Whether an agent on the stack is about to enter an opposite pair from its other end, so that no ring can step.</summary>
    private bool MeetsRival(ReadOnlySpan<Wait> waits)
    {
        foreach (ref readonly var wait in waits)
        {
            if (wait.Low < wait.Top && stack.PositionOf(wait.Agent) == wait.Low - 1 && (ways[wait.Group] & Ways.Reversed) != 0)
                return true;
        }

        return false;
    }

    private void NoteRivalsAbsent(ReadOnlySpan<Wait> waits)
    {
        foreach (ref readonly var wait in waits)
        {
            if (wait.Low < wait.Top && (ways[wait.Group] & Ways.Reversed) != 0)
                deadEnds.NoteAbsent(wait.Agent, wait.Low - 1);
        }
    }
}
