using System.Runtime.InteropServices;
using DistributedMapf.Planning.Anytime.Guidance;

namespace DistributedMapf.Planning.Anytime.FirstPlan;

/// <summary>
/// Lazy constraints addition search (Okumura, 2023): a depth-first search over the positions of all agents, whose
/// successors come from <see cref="Pibt"/> one at a time. Each return to a state fixes more of its agents' next moves,
/// so every successor is tried in the end. With no ceiling it is complete: it ends with no plan only if there is none.
/// </summary>
internal sealed class Lacam : IPlanAttempt
{
    /// <summary>The chance that meeting a known state sends the search back to the start, out of a deadlock.</summary>
    private const double RestartChance = 0.001;

    /// <summary>After this many steps with no new low in the agents under way, more is left to chance.</summary>
    private const int StallSteps = 10;

    /// <summary>Each step counts towards the ceiling as if at least one agent in this many were under way.</summary>
    private const int AgentsPerCharge = 8;

    // Estimates of the memory that is held.
    private const int BytesPerState = 256;
    private const long BytesPerPosition = 8;
    private const int BytesPerFixedMove = 64;

    private readonly Problem problem;
    private readonly SeededRandom random;
    private readonly MoveGuide guide;
    private readonly Pibt pibt;
    private readonly Dictionary<int[], State> known = new(new SamePositions());
    private readonly Stack<State> open = [];
    private readonly State root;

    // Every agent, the one with the longest way to go first, which settles ties between equally urgent ones.
    private readonly int[] byDistance;

    // The agents that were under way, summed over all steps tried. If the search never turns back, it is about the
    // cost.
    private long costSoFar;
    private int fewestUnderWay = int.MaxValue;
    private int stalledSteps;

    public Lacam(Problem problem, MoveGuide guide, SeededRandom random)
    {
        this.problem = problem;
        this.guide = guide;
        this.random = random;
        pibt = new(problem, guide, random);
        byDistance = [.. Enumerable.Range(0, problem.Starts.Length).OrderByDescending(guide.Distance)];
        root = Open(problem.Starts, parent: null);
    }

    public bool IsFinished => Paths is not null || open.Count == 0;

    public int[][]? Paths { get; private set; }

    public long Bytes { get; private set; }

    /// <summary>Is given the positions before and after each step, and may keep agents where they were.</summary>
    public Action<int[], int[]>? Trim { get; init; }

    /// <summary>
    /// Says of positions whether the search may end there, though some agents are not at their goals.
    /// </summary>
    public Predicate<int[]>? IsEnough { get; init; }

    /// <summary>Tries one successor of the deepest open state.</summary>
    public void Step(long ceiling, CancellationToken cancellation)
    {
        var state = open.Peek();
        if (state.UnderWay == 0 || IsEnough?.Invoke(state.Positions) == true)
        {
            Paths = PathsTo(state);
            return;
        }

        costSoFar += Math.Max(state.UnderWay, state.Order.Length / AgentsPerCharge);
        if (costSoFar >= ceiling)
        {
            open.Clear();
            return;
        }

        if (!state.Untried.TryDequeue(out var fixedMoves))
        {
            open.Pop();
            return;
        }

        WatchForStall(state);
        FixNextAgent(state, fixedMoves);
        if (pibt.Step(state.Positions, state.Order, fixedMoves) is not { } positions)
            return;
        Trim?.Invoke(state.Positions, positions);
        if (known.TryGetValue(positions, out var again))
            open.Push(random.NextDouble() < RestartChance ? root : again);
        else
            Open(positions, state);
    }

    /// <summary>
    /// Leaves more to chance while no more agents get home. Hindrance is then ignored in half of the steps and, if
    /// most agents are home, so is congestion.
    /// </summary>
    private void WatchForStall(State state)
    {
        stalledSteps = state.UnderWay < fewestUnderWay ? 0 : stalledSteps + 1;
        fewestUnderWay = Math.Min(fewestUnderWay, state.UnderWay);
        if (stalledSteps == StallSteps && state.UnderWay < problem.Starts.Length / 2)
            Array.ForEach(state.Order, guide.StopGuiding);
        pibt.AvoidsHindering = stalledSteps < StallSteps || random.Next(2) == 0;
    }

    /// <summary>Queues, for later visits to the state, each way of also fixing the move of the next agent.</summary>
    private void FixNextAgent(State state, FixedMove? fixedMoves)
    {
        var count = fixedMoves?.Count ?? 0;
        if (count == state.Order.Length)
            return;
        var agent = state.Order[count];
        int[] moves = [state.Positions[agent], .. problem.Map.Successors[state.Positions[agent]]];
        random.Shuffle<int>(moves);
        foreach (var vertex in moves)
        {
            if (pibt.KeepsGoalInReach(agent, state.Positions[agent], vertex))
                state.Untried.Enqueue(new(agent, vertex, fixedMoves, count + 1));
        }

        Bytes += BytesPerFixedMove * moves.Length;
    }

    /// <summary>
    /// Adds a new state, and orders its agents. Those that are still under way keep their order and go first, so the
    /// one that has been away from its goal longest leads. Then come those that have just left their goals, and then
    /// those at home.
    /// </summary>
    private State Open(int[] positions, State? parent)
    {
        List<int> order = new(positions.Length);
        foreach (var agent in parent is null ? [] : parent.Order.AsSpan(0, parent.UnderWay))
        {
            if (IsHome(agent, positions))
                guide.StopGuiding(agent);
            else
                order.Add(agent);
        }

        foreach (var agent in byDistance)
        {
            if (!IsHome(agent, positions) && (parent is null || IsHome(agent, parent.Positions)))
                order.Add(agent);
        }

        var underWay = order.Count;
        foreach (var agent in byDistance)
        {
            if (IsHome(agent, positions) && !pibt.Leaves(agent, positions[agent]))
                order.Add(agent);
        }

        var state = new State(positions, [.. order], underWay, parent);
        state.Untried.Enqueue(null);
        known.Add(positions, state);
        open.Push(state);
        Bytes += BytesPerState + (BytesPerPosition * positions.Length);
        return state;
    }

    private bool IsHome(int agent, int[] positions) =>
        positions[agent] == problem.Goals[agent] || positions[agent] == Pibt.Gone;

    private int[][] PathsTo(State last)
    {
        List<int[]> steps = [];
        for (var state = last; state is not null; state = state.Parent)
            steps.Add(state.Positions);
        steps.Reverse();
        var paths = new int[problem.Goals.Length][];
        for (var agent = 0; agent < paths.Length; agent++)
        {
            var cost = steps.Count - 1;
            while (cost > 0 && IsHome(agent, steps[cost]) && IsHome(agent, steps[cost - 1]))
                cost--;
            paths[agent] = new int[cost + 1];
            for (var time = 0; time <= cost; time++)
                paths[agent][time] = steps[time][agent];
        }

        return paths;
    }

    /// <summary>The positions of all agents at one step: a node of the search.</summary>
    /// <param name="Positions">By agent.</param>
    /// <param name="Order">The agents that stay on the map, the most urgent first.</param>
    /// <param name="UnderWay">How many of them, at the front, are not at their goals.</param>
    /// <param name="Parent">The state from which this one was first reached.</param>
    private sealed record State(int[] Positions, int[] Order, int UnderWay, State? Parent)
    {
        /// <summary>The sets of fixed moves that are yet to be tried from here. Null is the empty set.</summary>
        public Queue<FixedMove?> Untried { get; } = [];
    }

    private sealed class SamePositions : IEqualityComparer<int[]>
    {
        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(int[] obj)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(obj.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
