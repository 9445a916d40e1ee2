using System.Diagnostics;
using DistributedMapf.Planning.Anytime.Guidance;
using DistributedMapf.Planning.Search;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Anytime.Repair;

/// <summary>
/// Safe-interval A* (Phillips and Likhachev 2011) through the gaps of a timetable: it finds one agent's earliest path
/// that collides with nobody. This is <see cref="SafeIntervalSearch"/> for whole steps and no facing, where a gap needs
/// one label, most successors tie, and distances take two bits a vertex. Large fleets need that speed and size.
/// </summary>
internal sealed class TimetableSearch(
    Problem problem,
    PackedDistanceTables tables,
    Timetable timetable,
    SeededRandom random)
{
    /// <summary>In place of a distance: the label has been expanded.</summary>
    private const int Closed = -1;
    private const int ExpansionsBetweenChecks = 4096;

    private readonly MonotoneQueue open = new();

    // A vertex gets a block of labels, one for each gap, when a search first touches it.
    private readonly (long Search, int First)[] blocks = new (long, int)[problem.Map.PlaceCount];
    private Label[] labels = new Label[1024];
    private int used;
    private long searches;

    /// <summary>The gaps expanded so far.</summary>
    public long Effort { get; private set; }

    /// <summary>
    /// Null if every path costs more than <paramref name="most"/>. The agent must have been taken out.
    /// </summary>
    public int[]? Find(int agent, int most, CancellationToken cancellation)
    {
        var start = problem.Starts[agent];
        var goal = problem.Goals[agent];
        var table = tables[agent];
        var parks = problem.Rules.AtGoal == AtGoal.Stay;
        var visitors = timetable.At(goal);
        var earliest = parks && !visitors.IsEmpty ? visitors[^1].Last + 1 : 0;
        used = 0;
        searches++;
        open.Clear();
        if (Math.Max(earliest, table.AtStart) <= most)
            Reach(start, gap: 0, time: 0, parent: 0, table.AtStart, earliest);

        // Ties are broken one way or the other for eight steps at a time, so that repeated searches find different
        // paths.
        var coins = random.NextBits();
        while (open.TryPop(out var index))
        {
            var (vertex, gap, time, _, distance) = labels[index];
            if (distance == Closed)
                continue;
            if (vertex == goal && (!parks || gap == visitors.Length))
                return PathTo(index);
            labels[index] = labels[index] with { Distance = Closed };
            Effort++;
            if (Effort % ExpansionsBetweenChecks == 0)
                cancellation.ThrowIfCancellationRequested();
            var here = timetable.At(vertex);
            var leaveBy = gap < here.Length ? here[gap].First : Time.Never;
            var successors = problem.Map.Successors[vertex];
            var backwards = ((coins >> (time >> 3)) & 1) != 0;
            for (var slot = 0; slot < successors.Length; slot++)
            {
                var next = successors[backwards ? successors.Length - 1 - slot : slot];
                var left = distance + table.Rise(vertex, next);
                Enter(index, vertex, next, time + 1, Math.Min(leaveBy, most - left), left, earliest);
            }
        }

        return null;
    }

    /// <summary>
    /// Reaches each gap of a vertex that can be entered from the source between two steps, both included.
    /// </summary>
    private void Enter(int parent, int source, int vertex, int first, int last, int distance, int earliest)
    {
        if (first > last)
            return;
        var stays = timetable.At(vertex);
        for (var gap = Timetable.FirstUntil(stays, first); gap <= stays.Length; gap++)
        {
            var opens = gap > 0 ? stays[gap - 1].Last + 1 : 0;
            var arrival = Math.Max(first, opens);
            if (arrival > last)
                return;
            if (gap < stays.Length && arrival >= stays[gap].First)
                continue;
            var followsAnother = arrival == opens;
            if (!followsAnother || !timetable.ClosesCycle(source, stays[gap - 1].Onward, arrival))
                Reach(vertex, gap, arrival, parent, distance, earliest);
        }
    }

    private void Reach(int vertex, int gap, int time, int parent, int distance, int earliest)
    {
        if (blocks[vertex].Search != searches)
        {
            var size = timetable.At(vertex).Length + 1;
            if (used + size > labels.Length)
                Array.Resize(ref labels, 2 * (used + size));
            Array.Clear(labels, used, size);
            blocks[vertex] = (searches, used);
            used += size;
        }

        var index = blocks[vertex].First + gap;
        if (labels[index].Parent != 0 && labels[index].Time <= time)
            return;
        labels[index] = new(vertex, gap, time, ~parent, distance);
        open.Push(new Priority(time, distance, earliest).Packed, index);
    }

    private int[] PathTo(int index)
    {
        var path = new int[labels[index].Time + 1];
        for (var time = path.Length - 1; time >= 0; index = ~labels[index].Parent)
        {
            for (; time >= labels[index].Time; time--)
                path[time] = labels[index].Vertex;
        }

        return path;
    }

    /// <summary>
    /// A label's place in the queue: first by the least cost of a path through it. No path ends before the goal's last
    /// visitor has left, so all labels with time to spare tie on that. Of those, the nearest to the goal goes first.
    /// </summary>
    private readonly struct Priority
    {
        private const int DistanceBits = 24;

        public Priority(int time, int distance, int earliestEnd)
        {
            var hasTimeToSpare = time + distance < earliestEnd;
            Debug.Assert(!hasTimeToSpare || distance < 1 << DistanceBits, "The distance fits its bits.");
            Packed = hasTimeToSpare
                ? ((long)earliestEnd << DistanceBits) + distance
                : (long)(time + distance) << DistanceBits;
        }

        public long Packed { get; }
    }

    /// <summary>
    /// <c>Parent</c> is stored as its complement, so a cleared label is one that has not been reached.
    /// </summary>
    private readonly record struct Label(int Vertex, int Gap, int Time, int Parent, int Distance);
}
