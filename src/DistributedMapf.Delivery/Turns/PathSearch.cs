using System.Runtime.InteropServices;

namespace DistributedMapf.Delivery;

/// <summary>
/// A* through space and time, over a node, a facing and a safe interval of that node (SIPP; Phillips and Likhachev 2011).
/// It finds the earliest arrival after which the agent can stay on the goal for ever, clear of all other agents'
/// reservations. The agent turns and waits only on nodes, and drives forwards or backwards.
/// </summary>
internal sealed class PathSearch(Scene scene, DistanceTables distances)
{
    private const int LabelsBetweenChecks = 1 << 14;

    private readonly Layout layout = scene.Layout;
    private readonly PriorityQueue<int, long> open = new();
    private readonly List<Label> labels = [];
    private readonly List<Interval> intervals = [];
    private readonly (int First, int Count)[] intervalsOf = new (int, int)[scene.Layout.NodeCount];
    private readonly List<int> touched = [];
    private long[] toGoal = [];
    private (int Node, int Facing) goal;

    /// <summary>Adds the steps to a list, with the last turn to the goal's facing. False if there is no path.</summary>
    /// <param name="table">The reservations; the agent's own do not count.</param>
    /// <param name="agent">Who is to drive.</param>
    /// <param name="start">Where it stands, and from when it is free to go.</param>
    /// <param name="target">Where it is to stay, and the facing needed there, if any.</param>
    /// <param name="steps">Takes the path.</param>
    /// <param name="cancellation">Stops a long search.</param>
    public bool Find(Reservations table, int agent, Pose start, (int Node, int Facing) target, List<Step> steps, CancellationToken cancellation)
    {
        Reset(target);
        var first = IntervalsOf(table, agent, start.Node).First;
        while (intervals[first].Until < start.Since)
            first++;
        Push(start.Node, start.Facing, first, start.Since, start.Since, -1);
        for (var expanded = 1; open.TryDequeue(out var index, out _); expanded++)
        {
            var label = labels[index];
            if (label.IsBeaten)
                continue;
            if (IsGoal(label.Node, label.Interval))
            {
                Trace(index, steps);
                return true;
            }

            if (expanded % LabelsBetweenChecks == 0)
                cancellation.ThrowIfCancellationRequested();
            foreach (var arc in layout.ArcsOf(label.Node))
            {
                if (layout.IsStation[arc.To] && arc.To != goal.Node)
                    continue;
                Drive(table, agent, index, arc, arc.Heading);
                Drive(table, agent, index, arc, Layout.Opposite(arc.Heading));
            }
        }

        return false;
    }

    private static long FirstFreeMoment(ReadOnlySpan<Hold> holds, int agent, long departure, long duration)
    {
        foreach (var hold in holds)
        {
            if (hold.Agent != agent && hold.From < departure + duration && departure < hold.Until)
                departure = hold.Until;
        }

        return departure;
    }

    private void Reset((int Node, int Facing) target)
    {
        foreach (var node in touched)
            intervalsOf[node] = default;
        touched.Clear();
        intervals.Clear();
        labels.Clear();
        open.Clear();
        (goal, toGoal) = (target, distances.To(target.Node));
    }

    private bool IsGoal(int node, int interval) => node == goal.Node && intervals[interval].Until == Ticks.Forever;

    private (int First, int Count) IntervalsOf(Reservations table, int agent, int node)
    {
        if (intervalsOf[node].Count > 0)
            return intervalsOf[node];
        var first = intervals.Count;
        long from = 0;
        foreach (var hold in table.OnNode(node))
        {
            if (hold.Agent == agent)
                continue;
            if (from <= hold.From - scene.Clearance)
                intervals.Add(new(from, hold.From - scene.Clearance, -1));
            from = Math.Max(from, hold.Until);
        }

        if (from < Ticks.Forever)
            intervals.Add(new(from, Ticks.Forever, -1));
        touched.Add(node);
        return intervalsOf[node] = (first, intervals.Count - first);
    }

    private void Drive(Reservations table, int agent, int parent, Arc arc, int facing)
    {
        var label = labels[parent];
        var (ready, latest) = (label.Arrival + layout.TurnTime(label.Facing, facing), intervals[label.Interval].Until);
        var (first, count) = IntervalsOf(table, agent, arc.To);
        for (var interval = first; interval < first + count; interval++)
        {
            var (from, until, _) = intervals[interval];
            if (until < ready + arc.Duration || (layout.IsStation[arc.To] && until != Ticks.Forever))
                continue;
            var departure = FirstFreeMoment(table.OnEdge(arc.Edge), agent, Math.Max(ready, from - arc.Duration), arc.Duration);
            if (departure > latest)
                return;
            if (departure + arc.Duration <= until)
                Push(arc.To, facing, interval, departure, departure + arc.Duration, parent);
        }
    }

    /// <summary>Keeps a label unless another in its interval can turn to the same facing in time.</summary>
    private void Push(int node, int facing, int interval, long departure, long arrival, int parent)
    {
        var all = CollectionsMarshal.AsSpan(labels);
        for (var other = intervals[interval].LastLabel; other >= 0; other = all[other].Sibling)
        {
            var turn = layout.TurnTime(all[other].Facing, facing);
            if (all[other].Arrival + turn <= arrival)
                return;
            if (arrival + turn <= all[other].Arrival)
                all[other].IsBeaten = true;
        }

        var remaining = IsGoal(node, interval) ? layout.TurnTime(facing, goal.Facing) : (long)Math.Min(toGoal[node] * layout.Durations.Move, Ticks.Forever / 2);
        open.Enqueue(labels.Count, arrival + remaining);
        labels.Add(new(node, facing, interval, departure, arrival, parent, intervals[interval].LastLabel));
        intervals[interval] = intervals[interval] with { LastLabel = labels.Count - 1 };
    }

    private void Trace(int last, List<Step> steps)
    {
        var first = steps.Count;
        AddRotation(labels[last], goal.Facing, steps);
        for (var label = labels[last]; label.Parent >= 0; label = labels[label.Parent])
        {
            steps.Add(new(ActionKind.Move, label.Node, label.Departure, label.Arrival));
            AddRotation(labels[label.Parent], label.Facing, steps);
        }

        steps.Reverse(first, steps.Count - first);
    }

    private void AddRotation(Label from, int facing, List<Step> steps)
    {
        if (facing != from.Facing && facing != Layout.AnyFacing)
            steps.Add(new(ActionKind.Rotate, facing, from.Arrival, from.Arrival + layout.TurnTime(from.Facing, facing)));
    }

    /// <summary>An agent may arrive and leave within these times, both included. Its labels form a list through <see cref="Label.Sibling"/>.</summary>
    private readonly record struct Interval(long From, long Until, int LastLabel);

    /// <summary>One way to reach a node; the departure is from the parent's node.</summary>
    private record struct Label(int Node, int Facing, int Interval, long Departure, long Arrival, int Parent, int Sibling)
    {
        public bool IsBeaten { get; set; }
    }
}
