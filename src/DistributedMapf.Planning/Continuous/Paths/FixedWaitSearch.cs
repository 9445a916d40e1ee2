using System.Runtime.InteropServices;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// A* for one agent under a table of constraints, with waits of one length. A state is a stay on a vertex: an arrival,
/// and the time by which the agent must leave. It stands for all the times that whole waits lead to, so waiting costs
/// no states, and of two arrivals that are whole waits apart within one stay the earlier is enough.
/// The exact search keeps every other arrival, within the deadlines of a <see cref="Relaxation"/>, and is optimal.
/// The quick search keeps only the earliest of each stay: it is far quicker, but may miss the best path, or all paths.
/// </summary>
internal sealed class FixedWaitSearch(Problem problem, MoveGraph graph, ConstraintTable table, WorkMeter meter)
{
    private const int BytesPerState = 64;
    private const int StatesBetweenPolls = 4096;

    /// <summary>
    /// The memory that one wait takes in the end: in the route, in the index of routes and in the plan.
    /// </summary>
    private const int BytesPerWait = 1000;

    private readonly List<State> states = [];
    private readonly StateIndex index = new(meter);
    private readonly PriorityQueue<int, QueueKey> open = new();
    private Relaxation? deadlines;
    private long[] distances = [];
    private int goal;

    /// <summary>The most states that any search has had, which is the memory that has been charged.</summary>
    private int mostStates;

    /// <summary>The best end of a path so far.</summary>
    private State arrival;

    /// <summary>
    /// Whether the last search left out a state because it was too late. If not, a higher limit is of no use.
    /// </summary>
    public bool WasCut { get; private set; }

    /// <summary>
    /// The least cost within the deadlines; <see cref="Ticks.Never"/> if there is no path; null if that takes more
    /// states than allowed.
    /// </summary>
    public long? RunExact(int agent, long[] distances, Relaxation deadlines, long effort)
    {
        Begin(agent, distances, deadlines);

        // States that tie with the best path are expanded too, for the sake of the MDD.
        while (open.TryPeek(out _, out var rank) && rank.Estimate <= arrival.Time)
        {
            if (states.Count > effort)
                return null;
            Expand(open.Dequeue(), above: -1, within: Ticks.Never);
        }

        return arrival.Time;
    }

    /// <summary>A path that costs about the limit at most, or null.</summary>
    public Route? RunQuick(int agent, long[] distances, long limit, bool foldsWaits)
    {
        Begin(agent, distances, null);
        while (open.TryPeek(out _, out var rank) && rank.Estimate <= limit)
        {
            // A path that is held back until the earliest arrival may end up to one wait after it.
            var tolerance = rank.Estimate == table.EarliestArrival ? graph.Wait : 0;
            if (rank.Estimate + tolerance >= arrival.Time)
                break;

            // Most moves lead away from the goal and never matter. So a state tries only those whose estimates the
            // search has nearly reached, and is queued again for the rest (partial expansion).
            var number = open.Dequeue();
            ref var state = ref CollectionsMarshal.AsSpan(states)[number];
            var least = state.Time + distances[state.Vertex];
            var above = state.TriedUpTo;
            var within = rank.Estimate + ((rank.Estimate - least) / 2) + (graph.Shortest / 8);
            state.TriedUpTo = within;
            var next = Expand(number, above, within);
            if (next < Ticks.Never)
                open.Enqueue(number, rank with { Estimate = next });
        }

        if (arrival.Time == Ticks.Never)
            return null;
        return foldsWaits ? FoundFolded() : Found();
    }

    /// <summary>Whether the last exact search shows that the agent can be on that vertex at that time.</summary>
    public bool Reaches(int vertex, long time)
    {
        var state = index.Find(vertex, KeyOf(time, table.MustLeave(vertex, time)));
        return state != StateIndex.Absent && states[state].Time <= time;
    }

    /// <summary>The path that the last search found.</summary>
    public Route Found()
    {
        List<int> moves = [];
        for (var state = arrival; state.Parent >= 0; state = states[state.Parent])
        {
            moves.Add(state.Move);
            var before = states[state.Parent];
            var departure = state.Time - graph.DurationOf(state.Move);
            meter.CheckAllocation((double)BytesPerWait * (departure - before.Time) / graph.Wait);
            for (var time = departure; time > before.Time; time -= graph.Wait)
                moves.Add(graph.WaitAt(before.Vertex));
        }

        moves.Reverse();
        return new(graph, states[0].Vertex, CollectionsMarshal.AsSpan(moves), problem.Rules.AtGoal);
    }

    private Route FoundFolded()
    {
        List<Act> acts = [];
        for (var state = arrival; state.Parent >= 0; state = states[state.Parent])
        {
            var before = states[state.Parent];
            acts.Add(new(state.Move, state.Time - graph.DurationOf(state.Move)));
            if (acts[^1].Start > before.Time)
                acts.Add(new(graph.WaitAt(before.Vertex), before.Time));
        }

        acts.Reverse();
        return Route.Folded(graph, states[0].Vertex, acts, problem.Rules.AtGoal);
    }

    private void Begin(int agent, long[] distances, Relaxation? deadlines)
    {
        meter.Count(ContinuousCounter.PathSearches);
        states.Clear();
        index.Clear();
        open.Clear();
        this.distances = distances;
        this.deadlines = deadlines;
        goal = problem.Goals[agent];
        WasCut = false;
        var start = problem.Starts[agent];
        var mayStay = start == goal && table.EarliestArrival == 0;
        arrival = new() { Time = mayStay ? 0 : Ticks.Never, Parent = -1 };
        Reach(start, time: 0, parent: -1, move: -1);
    }

    /// <summary>
    /// Tries the moves from a state whose estimates, if nothing holds them up, are above one bound and within another.
    /// Returns the least estimate of the moves beyond that.
    /// </summary>
    private long Expand(int number, long above, long within)
    {
        var (vertex, time, mustLeave, _, _, isSuperseded, _) = states[number];
        if (isSuperseded)
            return Ticks.Never;
        var next = Ticks.Never;
        meter.Spend(1);
        var constrained = table.Constrains(vertex);
        for (var move = graph.Offsets[vertex] + 1; move < graph.Offsets[vertex + 1]; move++)
        {
            var (target, shape) = graph.Arcs[move];
            var duration = graph.Durations[shape];
            var deadline = deadlines?.Deadline(target) ?? Ticks.Never - 1;
            var estimate = time + duration + distances[target];
            next = estimate > within ? Math.Min(next, estimate) : next;
            if (estimate <= above || estimate > within)
                continue;
            if (target == goal)
                Arrive(number, move, deadline);
            if (target == goal && problem.Rules.AtGoal == AtGoal.Vanish)
                continue;

            // Each round enters one stay on the target. The next leaves just late enough to arrive after that stay.
            for (var leaves = time; leaves <= mustLeave && leaves < Ticks.Never / 2;)
            {
                leaves = constrained ? table.NextStart(vertex, move, leaves, graph.Wait) : leaves;
                if (leaves > mustLeave || leaves >= Ticks.Never)
                    break;
                if (leaves + duration > deadline)
                {
                    WasCut = true;
                    break;
                }

                var stayEnd = Reach(target, leaves + duration, number, move);
                leaves = stayEnd + graph.Wait - duration;
            }
        }

        return next;
    }

    /// <summary>Tries a move onto the goal as the last of the path.</summary>
    private void Arrive(int number, int move, long deadline)
    {
        var from = states[number];
        var duration = graph.DurationOf(move);
        var earliest = Ticks.StepUp(from.Time, graph.Wait, table.EarliestArrival - duration);
        var leaves = table.NextStart(from.Vertex, move, earliest, graph.Wait);
        if (leaves > from.MustLeave || leaves >= Ticks.Never || leaves + duration >= arrival.Time)
            return;
        if (leaves + duration > deadline)
            WasCut = true;
        else
            arrival = new(goal, leaves + duration, Ticks.Never, number, move);
    }

    /// <summary>Adds a state unless one with its key is as early, and returns the end of its stay.</summary>
    private long Reach(int vertex, long time, int parent, int move)
    {
        var mustLeave = table.Constrains(vertex) ? table.MustLeave(vertex, time) : Ticks.Never;
        ref var number = ref index.Claim(vertex, KeyOf(time, mustLeave));
        if (number != StateIndex.Absent)
        {
            ref var known = ref CollectionsMarshal.AsSpan(states)[number];
            if (known.Time <= time)
                return mustLeave;
            known.IsSuperseded = true;
        }

        number = states.Count;
        states.Add(new(vertex, time, mustLeave, parent, move));
        if (states.Count > mostStates)
        {
            meter.Charge(BytesPerState);
            mostStates++;
            if (mostStates % StatesBetweenPolls == 0)
                meter.Poll();
        }

        var estimate = time + distances[vertex];
        open.Enqueue(
            number,
            new(deadlines is null ? Math.Max(estimate, table.EarliestArrival) : estimate, distances[vertex]));
        return mustLeave;
    }

    /// <summary>
    /// Arrivals on one vertex have equal keys if the earlier makes the later needless. In the exact search those are
    /// arrivals that are whole waits apart within one stay; in the quick search, all whose stays end within one wait.
    /// Stays that never end have negative keys.
    /// </summary>
    private long KeyOf(long time, long mustLeave)
    {
        var isExact = deadlines is not null;
        if (mustLeave == Ticks.Never)
            return isExact ? ~(time % graph.Wait) : -1;
        return isExact ? mustLeave : mustLeave / graph.Wait;
    }

    /// <param name="Vertex">Where the agent is.</param>
    /// <param name="Time">When it arrives.</param>
    /// <param name="MustLeave">When its stay ends.</param>
    /// <param name="Parent">The state before, or -1.</param>
    /// <param name="Move">The move from there.</param>
    /// <param name="IsSuperseded">Whether an earlier arrival with the same key has been found since.</param>
    /// <param name="TriedUpTo">The estimate up to which its moves have been tried.</param>
    private record struct State(
        int Vertex,
        long Time,
        long MustLeave,
        int Parent,
        int Move,
        bool IsSuperseded = false,
        long TriedUpTo = -1);
}
