using System.Runtime.CompilerServices;

namespace DistributedMapf.Planning.Search;

/// <summary>
/// One agent's constraints, as the intervals in which it may be at each vertex. Slot v holds vertex v's first interval,
/// which may be empty; later ones are linked from it in time order and take slots past the vertices.
/// Clearing touches only the vertices that were constrained.
/// </summary>
internal sealed class SafeIntervals
{
    public const int None = -1;

    private readonly Problem problem;
    private readonly List<int> touched = [];
    private readonly List<(int Source, int Arrival, int Next)> closedMoves = [];
    private Interval[] slots;

    public SafeIntervals(Problem problem)
    {
        this.problem = problem;
        SlotCount = problem.Map.PlaceCount;
        slots = new Interval[SlotCount + 64];
        for (var vertex = 0; vertex < SlotCount; vertex++)
            slots[vertex] = Interval.Always(vertex);
    }

    public Interval[] Slots => slots;

    public int SlotCount { get; private set; }

    public int Agent { get; private set; }

    public int MinCost { get; private set; }

    public int MaxCost { get; private set; }

    /// <summary>Drops all constraints, so that those of the given agent can be added.</summary>
    public void Reset(int agent)
    {
        foreach (var vertex in touched)
            slots[vertex] = Interval.Always(vertex);
        touched.Clear();
        closedMoves.Clear();
        Agent = agent;
        SlotCount = problem.Map.PlaceCount;
        MinCost = 0;
        MaxCost = Time.Never - 1;
    }

    public void Add(in Constraint constraint)
    {
        switch (constraint.Kind)
        {
            case ConstraintKind.MinCost:
                MinCost = Math.Max(MinCost, constraint.First);
                break;
            case ConstraintKind.MaxCost:
                MaxCost = Math.Min(MaxCost, constraint.First);
                break;
            case ConstraintKind.Edge:
                touched.Add(constraint.Vertex);
                closedMoves.Add((constraint.Source, constraint.First, slots[constraint.Vertex].ClosedMoves));
                slots[constraint.Vertex].ClosedMoves = closedMoves.Count - 1;
                break;
            default:
                touched.Add(constraint.Vertex);
                Remove(constraint.Vertex, constraint.First, constraint.Last);
                break;
        }
    }

    /// <summary>The slot whose interval holds that step, or <see cref="None"/>.</summary>
    public int SlotAt(int vertex, int time)
    {
        var slot = vertex;
        while (slot != None && (slots[slot].Last < time || slots[slot].First > time))
            slot = slots[slot].Next;
        return slot;
    }

    /// <summary>The first step at which the agent may arrive at its goal and stay for ever.</summary>
    public int EarliestRest()
    {
        var slot = SlotAt(problem.Goals[Agent], Time.Never);
        return slot == None ? Time.Never : Math.Max(MinCost, slots[slot].First);
    }

    /// <summary>
    /// The first step, from <paramref name="arrival"/> on in the given direction of time, at which the move is allowed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SkipClosed(int source, int vertex, int arrival, int direction = 1) =>
        slots[vertex].ClosedMoves == None ? arrival : SkipClosedMoves(source, vertex, arrival, direction);

    private int SkipClosedMoves(int source, int vertex, int arrival, int direction)
    {
        var index = slots[vertex].ClosedMoves;
        while (index != None)
        {
            var move = closedMoves[index];
            if (move.Source != source || move.Arrival != arrival)
            {
                index = move.Next;
                continue;
            }

            // The list is in no order, so the next step is checked against all of it.
            arrival += direction;
            index = slots[vertex].ClosedMoves;
        }

        return arrival;
    }

    /// <summary>Takes the steps from first to last out of the vertex's intervals, which may cut one in two.</summary>
    private void Remove(int vertex, int first, int last)
    {
        for (var slot = vertex; slot != None; slot = slots[slot].Next)
        {
            var interval = slots[slot];
            var isEmpty = interval.First > interval.Last;
            if (interval.Last < first || interval.First > last || isEmpty)
                continue;
            if (interval.First >= first)
            {
                slots[slot].First = last + 1;
                continue;
            }

            slots[slot].Last = first - 1;
            if (interval.Last <= last)
                continue;
            if (SlotCount == slots.Length)
                Array.Resize(ref slots, SlotCount + Math.Max(64, SlotCount - problem.Map.PlaceCount));
            slots[SlotCount] = interval with { First = last + 1 };
            slots[slot].Next = SlotCount;
            SlotCount++;
            return;
        }
    }

    internal struct Interval
    {
        public int Vertex;
        public int First;
        public int Last;
        public int Next;

        /// <summary>In a vertex's first slot: the list of forbidden moves into it.</summary>
        public int ClosedMoves;

        public static Interval Always(int vertex) =>
            new() { Vertex = vertex, Last = Time.Never, Next = None, ClosedMoves = None };
    }
}
