using DistributedMapf.Planning.Anytime.Repair;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Tidying;

/// <summary>
/// A* through the gaps of a timetable for the path with the least <see cref="DrivingCost"/> that arrives at a given
/// step. Labels leave the queue in the order of their driving, so a gap is expanded again only for an earlier arrival.
/// </summary>
internal sealed class FewestMovesSearch(Problem problem, Timetable timetable, TidyingBudget budget)
{
    private const int NoParent = -1;

    /// <summary>The gap of a label that stands for the last arrival.</summary>
    private const int Arrived = -1;

    private readonly Map map = problem.Map;
    private readonly List<Label> labels = [];
    private readonly PriorityQueue<int, LabelKey> open = new();

    // For each gap that has been expanded, the earliest step at which it was entered.
    private readonly Dictionary<long, int> expandedAt = [];

    // Of the path that is to be bettered.
    private DrivingCost limit;
    private int goal;
    private int arrival;

    /// <summary>Whether the last search that found nothing has shown that there is nothing.</summary>
    public bool IsComplete => open.Count == 0;

    /// <summary>
    /// A path of the same cost with less driving, if one is found. The agent must not be in the timetable.
    /// </summary>
    public int[]? Improve(int[] path, GoalDistance distance, long mostLabels)
    {
        labels.Clear();
        open.Clear();
        expandedAt.Clear();
        limit = DrivingCost.Of(path, map);
        goal = path[^1];
        arrival = path.Length - 1;
        Reach(new(path[0], Gap: 0, Time: 0, distance.AtStart, default, NoParent));
        while (labels.Count < mostLabels && open.TryDequeue(out var index, out _) && budget.TrySpend(1))
        {
            var label = labels[index];
            if (label.Gap == Arrived)
                return PathTo(index);
            if (IsDominated(label))
                continue;
            expandedAt[label.GapNumber] = label.Time;
            Expand(index, distance);
        }

        return null;
    }

    private void Expand(int index, GoalDistance distance)
    {
        var from = labels[index];
        var here = timetable.At(from.Vertex);
        var leaveBy = from.Gap < here.Length ? here[from.Gap].First : Time.Never;
        foreach (var next in map.Successors[from.Vertex])
        {
            var distanceLeft = from.Distance + distance.Rise(from.Vertex, next);
            var driving = from.Driving.Plus(1, from.Vertex, next, map);
            var step = new Label(next, Arrived, arrival, distanceLeft, driving, index);
            var canWaitForArrival = from.Time < arrival && leaveBy >= arrival;
            if (next == goal && canWaitForArrival && CanArriveFrom(from.Vertex))
                Reach(step);
            if (next != goal || problem.Rules.AtGoal == AtGoal.Stay)
                Enter(step, from.Time + 1, Math.Min(leaveBy, arrival - distanceLeft));
        }
    }

    private bool CanArriveFrom(int source)
    {
        var stays = timetable.At(goal);
        var gap = Timetable.FirstUntil(stays, arrival);
        return !ClosesCycle(source, stays, gap, arrival);
    }

    /// <summary>Enters each gap of a vertex as early as possible, between the steps first and last.</summary>
    private void Enter(Label step, int first, int last)
    {
        if (first > last || step.Driving.Moves + step.Distance > limit.Moves)
            return;
        var stays = timetable.At(step.Vertex);
        for (var gap = Timetable.FirstUntil(stays, first); gap <= stays.Length; gap++)
        {
            var time = Math.Max(first, gap > 0 ? stays[gap - 1].Last + 1 : 0);
            if (time > last)
                return;
            if (ClosesCycle(labels[step.Parent].Vertex, stays, gap, time))
                continue;
            if (gap == stays.Length || time < stays[gap].First)
                Reach(step with { Gap = gap, Time = time });
        }
    }

    /// <summary>Whether entering a gap as its last occupant leaves makes a swap or a forbidden rotation.</summary>
    private bool ClosesCycle(int source, ReadOnlySpan<Stay> stays, int gap, int time) =>
        gap > 0 && stays[gap - 1].Last == time - 1 && timetable.ClosesCycle(source, stays[gap - 1].Onward, time);

    private void Reach(Label label)
    {
        var estimate = label.Driving.Plus(label.Distance, label.Vertex, goal, map);
        if (!estimate.IsLessThan(limit) || IsDominated(label))
            return;
        open.Enqueue(labels.Count, new(estimate, label.Distance, label.Time));
        labels.Add(label);
    }

    private bool IsDominated(Label label) =>
        expandedAt.TryGetValue(label.GapNumber, out var time) && time <= label.Time;

    private int[] PathTo(int index)
    {
        var path = new int[arrival + 1];
        for (var end = path.Length; index != NoParent; index = labels[index].Parent)
        {
            path.AsSpan(labels[index].Time..end).Fill(labels[index].Vertex);
            end = labels[index].Time;
        }

        return path;
    }

    private readonly record struct Label(int Vertex, int Gap, int Time, int Distance, DrivingCost Driving, int Parent)
    {
        /// <summary>Names the gap. The multiplier exceeds any vertex, and its low bits spread the hashes.</summary>
        public long GapNumber => (Gap * 0x1_0100_0001L) + Vertex;
    }

    /// <summary>The least estimate first, then the nearest to the goal, then the earliest.</summary>
    private readonly record struct LabelKey(DrivingCost Estimate, int Distance, int Time) : IComparable<LabelKey>
    {
        public int CompareTo(LabelKey other)
        {
            if (Estimate != other.Estimate)
                return Estimate.IsLessThan(other.Estimate) ? -1 : 1;
            return Distance != other.Distance ? Distance - other.Distance : Time - other.Time;
        }
    }
}
