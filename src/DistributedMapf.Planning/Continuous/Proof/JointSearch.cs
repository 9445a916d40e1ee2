using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// A* over the joint states of a few agents. The tree search needs a node for every way of spreading a delay, which
/// is hopeless where one agent must make way for another for long; here such a delay costs a few states for each step.
/// A state holds each agent's last move and when that ends. The agent whose move ends first chooses the next. States
/// that differ only by a shift in time are one, so where the offsets are few the search ends, and proves that there is no plan.
/// </summary>
internal sealed class JointSearch
{
    public const int MostAgents = 4;

    private const int BytesPerState = 250;
    private const int MostStates = 2_000_000;
    private const int Finished = -1;

    private readonly Pathfinder paths;
    private readonly MoveGraph graph;
    private readonly int[] members;
    private readonly long[][] distances;
    private readonly List<State> states = [];
    private readonly Dictionary<Fleet, int> numbers = [];
    private readonly PriorityQueue<int, Rank> open = new();

    public JointSearch(Pathfinder paths, int[] members)
    {
        (this.paths, graph, this.members, distances) = (paths, paths.Graph, members, Array.ConvertAll(members, paths.DistancesOf));
        paths.Meter.Count(Counter.JointSearches);
        var fleet = default(Fleet);
        for (var place = 0; place < MostAgents; place++)
            fleet[place] = new(place < members.Length ? graph.WaitAt(paths.Problem.Starts[members[place]]) : Finished, 0);
        Reach(fleet, 0, parent: -1, mover: -1, move: Finished);
    }

    /// <summary>Whether it has found an optimal plan, or that there is none.</summary>
    public bool IsSettled => Solution is not null || open.Count == 0;

    public bool HasGivenUp => states.Count > Math.Min(MostStates, paths.Meter.MemoryLimit / 4 / BytesPerState);

    public Route[]? Solution { get; private set; }

    public long Bytes => (long)BytesPerState * states.Count;

    public void Step()
    {
        var number = open.Dequeue();
        var (fleet, paid, _, _, _) = states[number];
        if (numbers[fleet] != number)
            return;
        var mover = 0;
        while (mover < members.Length && (fleet[mover].Move == Finished || fleet[mover].Left > 0))
            mover++;
        if (mover == members.Length)
        {
            Solution = [.. members.Select((_, place) => Trace(number, place))];
            return;
        }

        var vertex = graph.Arcs[fleet[mover].Move].Vertex;
        if (vertex == paths.Problem.Goals[members[mover]])
        {
            var vanishes = paths.Problem.Rules.AtGoal == AtGoal.Vanish;
            if (vanishes || IsSafe(fleet, mover, new(graph.WaitAt(vertex), 0, Parks: true)))
                Reach(With(fleet, mover, new(Finished, 0)), paid, number, mover, Finished);
            if (vanishes)
                return;
        }

        for (var move = graph.Offsets[vertex]; move < graph.Offsets[vertex + 1]; move++)
        {
            if (distances[mover][graph.Arcs[move].Vertex] < Ticks.Never && IsSafe(fleet, mover, new(move, 0)))
                Reach(With(fleet, mover, new(move, graph.DurationOf(move))), paid + graph.DurationOf(move), number, mover, move);
        }
    }

    private static Fleet With(Fleet fleet, int place, Progress progress)
    {
        fleet[place] = progress;
        return fleet;
    }

    /// <summary>Agents whose moves end now are yet to choose, and check against this act when they do.</summary>
    private bool IsSafe(in Fleet fleet, int mover, in Act act)
    {
        for (var place = 0; place < members.Length; place++)
        {
            var (move, left) = fleet[place];
            var isParked = move == Finished && paths.Problem.Rules.AtGoal == AtGoal.Stay;
            if (place == mover || (left == 0 && !isParked))
                continue;
            var other = isParked ? new Act(graph.WaitAt(paths.Problem.Goals[members[place]]), 0, Parks: true) : new(move, left - graph.DurationOf(move));
            if (paths.Hazards.Collide(act, other))
                return false;
        }

        return true;
    }

    /// <summary>Moves the clock on to the next end of a move, and files the state.</summary>
    private void Reach(Fleet fleet, long paid, int parent, int mover, int move)
    {
        paths.Meter.Spend(1);
        var (passes, remaining) = (Ticks.Never, 0L);
        foreach (var progress in fleet)
            passes = progress.Move == Finished ? passes : Math.Min(passes, progress.Left);
        for (var place = 0; place < members.Length; place++)
        {
            if (fleet[place].Move == Finished)
                continue;
            var (target, left) = (graph.Arcs[fleet[place].Move].Vertex, fleet[place].Left - passes);
            fleet[place] = new(left == 0 ? graph.WaitAt(target) : fleet[place].Move, left);
            remaining += distances[place][target];
        }

        ref var number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, fleet, out var isKnown);
        if (isKnown && states[number].Paid <= paid)
            return;
        number = states.Count;
        states.Add(new(fleet, paid, parent, mover, move));
        paths.Meter.Charge(BytesPerState);
        open.Enqueue(number, new(paid + remaining, remaining));
    }

    private Route Trace(int number, int place)
    {
        List<int> moves = [];
        for (; number >= 0; number = states[number].Parent)
        {
            if (states[number].Mover == place && states[number].Move != Finished)
                moves.Add(states[number].Move);
        }

        moves.Reverse();
        return new(graph, paths.Problem.Starts[members[place]], CollectionsMarshal.AsSpan(moves), paths.Problem.Rules.AtGoal);
    }

    /// <summary>An agent's last move, and the time until it ends. A move that has ended is written as the wait on its target.</summary>
    private readonly record struct Progress(int Move, long Left);

    /// <summary>A fleet, the sum of the times at which its last moves end, and the choice that led here.</summary>
    private readonly record struct State(Fleet Fleet, long Paid, int Parent, int Mover, int Move);

    [InlineArray(MostAgents)]
    private struct Fleet : IEquatable<Fleet>
    {
        private Progress first;

        public readonly bool Equals(Fleet other) => ((ReadOnlySpan<Progress>)this).SequenceEqual(other);

        public override readonly bool Equals(object? other) => other is Fleet fleet && Equals(fleet);

        public override readonly int GetHashCode() => HashCode.Combine(this[0], this[1], this[2], this[3]);
    }
}
