using System.Diagnostics;
using System.Runtime.InteropServices;

namespace DistributedMapf.Space;

/// <summary>
/// Where a path is to end, and the facing that is needed there, which may be <see cref="Facing.Any"/>.
/// </summary>
internal readonly record struct PathGoal(int Node, Facing Facing);

/// <summary>
/// A* through space and time, over a node, a facing and a safe interval of that node (SIPP; Phillips and Likhachev
/// 2011). A safe interval is a longest stretch of time in which the agent may stand on the node.
/// <para>
/// Guarantee: it finds the earliest arrival after which the agent can stay on the goal for ever, clear of all other
/// agents' reservations. The agent turns and waits only on nodes.
/// Departure from the paper: turning takes time, so an interval keeps a label for each facing that no earlier label
/// can turn to in time, rather than only the earliest arrival.
/// </para>
/// It keeps scratch space between calls, and is not thread-safe.
/// </summary>
internal sealed class SafeIntervalSearch(LaneGraph graph, GoalDistances distances)
{
    private const int LabelsBetweenChecks = 1 << 14;
    private const int None = -1;

    private readonly PriorityQueue<int, long> open = new();
    private readonly List<Label> labels = [];

    // A node's safe intervals are worked out when a search first touches it, and lie side by side in this list.
    private readonly List<SafeInterval> intervals = [];
    private readonly (int First, int End)[] intervalsOfNode = new (int, int)[graph.NodeCount];
    private readonly List<int> touchedNodes = [];

    private long[] lengthsToGoal = [];
    private PathGoal goal;
    private int agent;

    /// <summary>Adds the steps to a list, with the last turn to the goal's facing. False if there is no path.</summary>
    /// <param name="reservations">The routes to keep clear of. The agent's own does not count.</param>
    /// <param name="agent">Who is to drive.</param>
    /// <param name="start">Where it stands, and from when it is free to go.</param>
    /// <param name="goal">Where it is to stay.</param>
    /// <param name="steps">Takes the path.</param>
    /// <param name="cancellation">Stops a long search.</param>
    public bool TryFind(
        Reservations reservations,
        int agent,
        Pose start,
        PathGoal goal,
        List<Step> steps,
        CancellationToken cancellation)
    {
        Reset(agent, goal, cancellation);
        var (first, end) = IntervalsOf(reservations, start.Node);
        for (var interval = first; interval < end; interval++)
        {
            if (intervals[interval].Times.Contains(start.Since))
                Push(new(start.Node, start.Facing, interval, start.Since, start.Since, Parent: None));
        }

        for (var taken = 1; open.TryDequeue(out var index, out _); taken++)
        {
            if (taken % LabelsBetweenChecks == 0)
                cancellation.ThrowIfCancellationRequested();
            var label = labels[index];
            if (label.IsDominated)
                continue;
            if (IsGoal(label))
            {
                AddSteps(label, steps);
                return true;
            }

            Expand(reservations, index, label);
        }

        return false;
    }

    private void Reset(int agent, PathGoal goal, CancellationToken cancellation)
    {
        foreach (var node in touchedNodes)
            intervalsOfNode[node] = default;
        touchedNodes.Clear();
        intervals.Clear();
        labels.Clear();
        open.Clear();
        this.agent = agent;
        this.goal = goal;
        lengthsToGoal = distances.To(goal.Node, cancellation);
    }

    private bool IsGoal(in Label label) =>
        label.Node == goal.Node && intervals[label.Interval].Times.Last == Ticks.Never;

    private (int First, int End) IntervalsOf(Reservations reservations, int node)
    {
        if (intervalsOfNode[node].End > 0)
            return intervalsOfNode[node];
        var first = intervals.Count;
        long freeFrom = 0;
        foreach (ref readonly var hold in reservations.On(node))
        {
            if (hold.Agent == agent)
                continue;
            var leaveBy = hold.From - reservations.Headway;
            if (freeFrom <= leaveBy)
                intervals.Add(new(new(freeFrom, leaveBy), LastLabel: None));
            freeFrom = Math.Max(freeFrom, hold.Until);
        }

        if (freeFrom < Ticks.Never)
            intervals.Add(new(new(freeFrom, Ticks.Never), LastLabel: None));
        touchedNodes.Add(node);
        intervalsOfNode[node] = (first, intervals.Count);
        return intervalsOfNode[node];
    }

    private void Expand(Reservations reservations, int index, in Label label)
    {
        foreach (ref readonly var lane in graph.LanesFrom(label.Node))
        {
            if (graph.IsTerminal[lane.To] && lane.To != goal.Node)
                continue;
            Drive(reservations, index, label, lane, lane.Heading);
            if (graph.Kinematics.CanReverse)
                Drive(reservations, index, label, lane, lane.Heading.Opposite);
        }
    }

    /// <summary>Turns to a facing, and then enters each safe interval at the lane's end as early as it can.</summary>
    private void Drive(Reservations reservations, int parent, in Label from, in Lane lane, Facing facing)
    {
        var ready = from.Arrival + graph.TurnTime(from.Facing, facing);
        var leaveBy = intervals[from.Interval].Times.Last;
        var (first, end) = IntervalsOf(reservations, lane.To);
        for (var interval = first; interval < end; interval++)
        {
            var times = intervals[interval].Times;
            var endsTooSoon = times.Last < ready + lane.Duration;

            // An agent that had to leave a terminal again would be passing through it.
            if (endsTooSoon || (graph.IsTerminal[lane.To] && times.Last != Ticks.Never))
                continue;
            var earliest = Math.Max(ready, times.First - lane.Duration);
            var departure = reservations.FirstGap(lane.Resource, agent, earliest, lane.Duration);
            if (departure > leaveBy)
                return;
            var arrival = departure + lane.Duration;
            if (arrival <= times.Last)
                Push(new(lane.To, facing, interval, departure, arrival, parent));
        }
    }

    /// <summary>Keeps a label unless another in its interval can turn to the same facing in time.</summary>
    private void Push(Label label)
    {
        ref var interval = ref CollectionsMarshal.AsSpan(intervals)[label.Interval];
        Debug.Assert(interval.Times.Contains(label.Arrival), "A label arrives within its safe interval.");
        var known = CollectionsMarshal.AsSpan(labels);
        for (var other = interval.LastLabel; other != None; other = known[other].PreviousInInterval)
        {
            var turn = graph.TurnTime(known[other].Facing, label.Facing);
            if (known[other].Arrival + turn <= label.Arrival)
                return;
            if (label.Arrival + turn <= known[other].Arrival)
                known[other].IsDominated = true;
        }

        open.Enqueue(labels.Count, label.Arrival + LeastTimeLeft(label));
        label.PreviousInInterval = interval.LastLabel;
        interval.LastLabel = labels.Count;
        labels.Add(label);
    }

    private long LeastTimeLeft(in Label label) => IsGoal(label)
        ? graph.TurnTime(label.Facing, goal.Facing)
        : (long)Math.Min(lengthsToGoal[label.Node] * graph.Kinematics.Pace, Ticks.Never);

    private void AddSteps(Label last, List<Step> steps)
    {
        var first = steps.Count;
        AddRotation(last, goal.Facing, steps);
        for (var label = last; label.Parent != None; label = labels[label.Parent])
        {
            steps.Add(Step.Move(label.Node, label.Departure, label.Arrival));
            AddRotation(labels[label.Parent], label.Facing, steps);
        }

        steps.Reverse(first, steps.Count - first);
    }

    private void AddRotation(in Label from, Facing facing, List<Step> steps)
    {
        if (facing != from.Facing && facing != Facing.Any)
            steps.Add(Step.Rotate(facing, from.Arrival, from.Arrival + graph.TurnTime(from.Facing, facing)));
    }

    /// <summary>
    /// An agent may arrive and leave within these times. Its labels form a list, from the last one back.
    /// </summary>
    private record struct SafeInterval(Interval Times, int LastLabel);

    /// <summary>One way to reach a safe interval. The departure is from the parent's node.</summary>
    private record struct Label(int Node, Facing Facing, int Interval, long Departure, long Arrival, int Parent)
    {
        public int PreviousInInterval { get; set; }

        public bool IsDominated { get; set; }
    }
}
