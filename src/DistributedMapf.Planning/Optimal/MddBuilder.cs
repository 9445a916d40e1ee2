using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal;

/// <summary>
/// Builds a diagram in two passes over safe intervals: forwards for the earliest arrival in each, then backwards from
/// the goal for the latest step from which it is still reached on time. The steps between the two are the window.
/// </summary>
internal sealed class MddBuilder(Problem problem, SafeIntervals intervals, ArrivalSearch forward)
{
    private const int Unseen = 0;

    private readonly MonotoneQueue open = new();
    private readonly List<int> seen = [];

    // For each slot, the step after its latest, so that a cleared array means unseen.
    private int[] leaveBy = [];

    // For each step, how the windows that open or close there change the sweep for singletons.
    private (int Count, int Vertices)[] changes = [];

    /// <summary>
    /// Builds for the agent and constraints now in <see cref="SafeIntervals"/>, whose least cost is given.
    /// </summary>
    public Mdd Build(int cost)
    {
        if (leaveBy.Length < intervals.SlotCount)
            leaveBy = new int[intervals.Slots.Length];
        forward.Flood(cost);
        var goal = problem.Goals[intervals.Agent];
        var slots = intervals.Slots;

        // Wider windows go first. A window that is widened later is queued again, so the order affects only speed.
        open.Clear();
        StepBack(goal, cost, cost, cost);
        while (open.TryPop(out var slot))
        {
            var isCurrent = KeyOf(slot, cost) == open.Key;
            if (isCurrent)
                StepBack(slots[slot].Vertex, slots[slot].First, leaveBy[slot] - 1, cost);
        }

        var holdsLast = intervals.MinCost == 0;
        var windows = GC.AllocateUninitializedArray<MddWindow>(seen.Count + (holdsLast ? 1 : 0));
        for (var index = 0; index < seen.Count; index++)
        {
            var slot = seen[index];
            windows[index] = new(slots[slot].Vertex, forward.ArrivalIn(slot), leaveBy[slot] - 1);
            leaveBy[slot] = Unseen;
        }

        if (holdsLast)
            windows[^1] = new(goal, cost, cost);
        seen.Clear();
        return new(windows, Singletons(windows, goal, cost));
    }

    private long KeyOf(int slot, int cost) => cost - (leaveBy[slot] - forward.ArrivalIn(slot));

    /// <summary>
    /// Extends the windows of the predecessors from which the vertex can be entered between those steps.
    /// </summary>
    private void StepBack(int vertex, int first, int last, int cost)
    {
        var slots = intervals.Slots;
        foreach (var source in problem.Map.Predecessors[vertex])
        {
            for (var slot = source; slot != SafeIntervals.None; slot = slots[slot].Next)
            {
                var earliest = forward.ArrivalIn(slot);
                if (earliest >= last)
                    continue;
                var arrival = intervals.SkipClosed(source, vertex, Math.Min(last, slots[slot].Last + 1), direction: -1);
                if (arrival < first || arrival <= earliest || arrival <= leaveBy[slot])
                    continue;
                if (leaveBy[slot] == Unseen)
                    seen.Add(slot);
                leaveBy[slot] = arrival;
                open.Push(KeyOf(slot, cost), slot);
            }
        }
    }

    /// <summary>
    /// Finds the steps that have just one vertex. It sweeps through time, keeping the number of open windows and the
    /// exclusive or of their vertices, which is the vertex itself when one window is open.
    /// </summary>
    private int[] Singletons(MddWindow[] windows, int goal, int cost)
    {
        if (changes.Length < cost + 2)
            changes = new (int, int)[2 * (cost + 2)];
        Array.Clear(changes, 0, cost + 2);
        foreach (var (vertex, first, last) in windows)
        {
            changes[first].Count++;
            changes[first].Vertices ^= vertex;
            changes[last + 1].Count--;
            changes[last + 1].Vertices ^= vertex;
        }

        var singletons = new int[cost + 1];
        var count = 0;
        var vertices = 0;
        for (var time = 0; time < cost; time++)
        {
            count += changes[time].Count;
            vertices ^= changes[time].Vertices;
            singletons[time] = count == 1 ? vertices : Mdd.Several;
        }

        singletons[cost] = goal;
        return singletons;
    }
}
