using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// A* over the joint states of a few agents. The tree search needs a node for every way of spreading a delay, which
/// is hopeless where one agent must make way for another for long; here such a delay costs a few states for each step.
/// A state holds each agent's last move and how long that still takes. The agent whose move has ended chooses its next.
/// States that differ only by a shift in time are one. So where the offsets between agents are few the search ends,
/// with an optimal plan or a proof that there is none.
/// </summary>
internal sealed class ContinuousJointSearch
{
    public const int MostAgents = 4;

    private const int BytesPerState = 250;
    private const int MostStates = 2_000_000;

    /// <summary>The move of an agent that has arrived for good, and of the unused slots of a state.</summary>
    private const int Finished = -1;

    /// <summary>The parent of the first node, and the member that moved to reach it.</summary>
    private const int None = -1;

    private readonly Pathfinder pathfinder;
    private readonly MoveGraph graph;
    private readonly int[] members;
    private readonly long[][] distances;
    private readonly List<SearchNode> nodes = [];
    private readonly Dictionary<JointState, int> cheapestNodes = [];
    private readonly PriorityQueue<int, QueueKey> open = new();

    public ContinuousJointSearch(Pathfinder pathfinder, int[] members)
    {
        Debug.Assert(members.Length <= MostAgents, "A joint state has a slot for each member.");
        this.pathfinder = pathfinder;
        this.members = members;
        graph = pathfinder.Graph;
        distances = Array.ConvertAll(members, pathfinder.DistancesOf);
        pathfinder.Meter.Count(ContinuousCounter.JointSearches);
        var start = default(JointState);
        for (var member = 0; member < MostAgents; member++)
        {
            var move = member < members.Length ? graph.WaitAt(pathfinder.Problem.Starts[members[member]]) : Finished;
            start[member] = new(move, TimeLeft: 0);
        }

        AddNode(start, cost: 0, parent: None, mover: None, move: Finished);
    }

    /// <summary>Whether it has found an optimal plan, or that there is none.</summary>
    public bool IsFinished => Solution is not null || open.Count == 0;

    /// <summary>Whether it has outgrown its share of the memory, which is a quarter.</summary>
    public bool HasGivenUp => nodes.Count > Math.Min(MostStates, pathfinder.Meter.MemoryLimit / 4 / BytesPerState);

    public Route[]? Solution { get; private set; }

    public long Bytes => (long)BytesPerState * nodes.Count;

    public void Step()
    {
        var index = open.Dequeue();
        var state = nodes[index].State;
        var cost = nodes[index].Cost;
        if (cheapestNodes[state] != index)
            return;
        var mover = NextMover(state);
        if (mover == None)
        {
            Solution = TracePlan(index);
            return;
        }

        var vertex = graph.Arcs[state[mover].Move].Vertex;
        if (vertex == pathfinder.Problem.Goals[members[mover]])
        {
            var vanishes = pathfinder.Problem.Rules.AtGoal == AtGoal.Vanish;
            if (vanishes || IsSafe(state, mover, ParkingOf(mover)))
                AddNode(With(state, mover, new(Finished, 0)), cost, index, mover, Finished);
            if (vanishes)
                return;
        }

        for (var move = graph.Offsets[vertex]; move < graph.Offsets[vertex + 1]; move++)
        {
            var leadsToGoal = distances[mover][graph.Arcs[move].Vertex] < Ticks.Never;
            if (!leadsToGoal || !IsSafe(state, mover, new(move, 0)))
                continue;
            var duration = graph.DurationOf(move);
            AddNode(With(state, mover, new(move, duration)), cost + duration, index, mover, move);
        }
    }

    private static JointState With(JointState state, int member, MoveUnderWay move)
    {
        state[member] = move;
        return state;
    }

    /// <summary>The first member whose move has ended; <see cref="None"/> if all have finished.</summary>
    private int NextMover(in JointState state)
    {
        for (var member = 0; member < members.Length; member++)
        {
            if (state[member].Move != Finished && state[member].TimeLeft == 0)
                return member;
        }

        return None;
    }

    private Act ParkingOf(int member) => new(graph.WaitAt(pathfinder.Problem.Goals[members[member]]), 0, Parks: true);

    /// <summary>
    /// Whether an act that starts now, at time zero, keeps clear of the other members. Those whose moves end now are
    /// yet to choose, and check against this act when they do.
    /// </summary>
    private bool IsSafe(in JointState state, int mover, in Act act)
    {
        for (var member = 0; member < members.Length; member++)
        {
            var (move, timeLeft) = state[member];
            var isParked = move == Finished && pathfinder.Problem.Rules.AtGoal == AtGoal.Stay;
            if (member == mover || (timeLeft == 0 && !isParked))
                continue;
            var other = isParked ? ParkingOf(member) : new(move, timeLeft - graph.DurationOf(move));
            if (pathfinder.Collisions.Collide(act, other))
                return false;
        }

        return true;
    }

    /// <summary>
    /// Moves time on to the next end of a move, and queues the state unless it is known at no more cost.
    /// </summary>
    private void AddNode(JointState state, long cost, int parent, int mover, int move)
    {
        pathfinder.Meter.Spend(1);
        var elapsed = Ticks.Never;
        foreach (var underWay in state)
        {
            if (underWay.Move != Finished)
                elapsed = Math.Min(elapsed, underWay.TimeLeft);
        }

        var distanceLeft = 0L;
        for (var member = 0; member < members.Length; member++)
        {
            if (state[member].Move == Finished)
                continue;
            var target = graph.Arcs[state[member].Move].Vertex;
            var timeLeft = state[member].TimeLeft - elapsed;
            state[member] = new(timeLeft == 0 ? graph.WaitAt(target) : state[member].Move, timeLeft);
            distanceLeft += distances[member][target];
        }

        ref var index = ref CollectionsMarshal.GetValueRefOrAddDefault(cheapestNodes, state, out var isKnown);
        if (isKnown && nodes[index].Cost <= cost)
            return;
        index = nodes.Count;
        nodes.Add(new(state, cost, parent, mover, move));
        pathfinder.Meter.Charge(BytesPerState);
        open.Enqueue(index, new(cost + distanceLeft, distanceLeft));
    }

    private Route[] TracePlan(int last)
    {
        var plan = new Route[members.Length];
        List<int> moves = [];
        for (var member = 0; member < plan.Length; member++)
        {
            moves.Clear();
            for (var index = last; index != None; index = nodes[index].Parent)
            {
                if (nodes[index].Mover == member && nodes[index].Move != Finished)
                    moves.Add(nodes[index].Move);
            }

            moves.Reverse();
            var start = pathfinder.Problem.Starts[members[member]];
            plan[member] = new(graph, start, CollectionsMarshal.AsSpan(moves), pathfinder.Problem.Rules.AtGoal);
        }

        return plan;
    }

    /// <summary>
    /// An agent's last move, and the time until it ends. A move that has ended is written as the wait at its target, so
    /// that the way by which the agent came makes no new state.
    /// </summary>
    private readonly record struct MoveUnderWay(int Move, long TimeLeft);

    /// <summary>A state, the sum of the times at which its moves end, and the choice that led to it.</summary>
    private readonly record struct SearchNode(JointState State, long Cost, int Parent, int Mover, int Move);

    [InlineArray(MostAgents)]
    private struct JointState : IEquatable<JointState>
    {
        private MoveUnderWay first;

        public readonly bool Equals(JointState other) => ((ReadOnlySpan<MoveUnderWay>)this).SequenceEqual(other);

        public override readonly bool Equals(object? other) => other is JointState state && Equals(state);

        public override readonly int GetHashCode() => HashCode.Combine(this[0], this[1], this[2], this[3]);
    }
}
