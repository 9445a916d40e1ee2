namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Decides whether two agents can both keep their costs, by a depth-first walk through pairs of edges of their MDDs.
/// Two agents that must cross in open space have countless ways to collide, and splits would rule those out one by one.
/// The walk covers only the time in which the MDDs come near each other.
/// </summary>
internal sealed class MutexCheck(Hazards hazards, Meter meter)
{
    private const int MostSteps = 1_000_000;
    private const int Slices = 64;

    private readonly MoveGraph graph = hazards.Graph;
    private readonly StateIndex seen = new(meter);
    private readonly List<(int First, int Second, int Parent)> steps = [];
    private readonly Stack<int> open = new();

    /// <summary>After a check that has found the two compatible: acts of the second that leave the first a way.</summary>
    public Route? Witness { get; private set; }

    /// <summary>True if every path of one collides with every path of the other; false if not, or if finding out takes too long.</summary>
    public bool AreMutex(Mdd first, Mdd second)
    {
        Witness = null;
        if (!first.IsComplete || !second.IsComplete || graph.Shortest == 0 || Encounter(first, second) is not { IsEmpty: false } window)
            return false;
        seen.Clear();
        steps.Clear();
        open.Clear();
        var (firstExits, secondExits, others) = (first.FirstEdges(), second.FirstEdges(), EdgesAt(second, window.First));
        foreach (var edge in EdgesAt(first, window.First))
        {
            foreach (var other in others)
                Visit(edge, other, -1);
            while (open.TryPop(out var step))
            {
                var (one, two) = (first.Edges[steps[step].First], second.Edges[steps[step].Second]);
                var firstLags = EndOf(one) <= EndOf(two);
                var (lagging, mdd, exits) = firstLags ? (one, first, firstExits) : (two, second, secondExits);
                if (lagging.To == Mdd.End || EndOf(lagging) > window.Last)
                    Witness = Trace(step, second);
                if (Witness is not null || steps.Count > MostSteps)
                    return false;
                for (var next = exits[lagging.To]; next < mdd.Edges.Length && mdd.Edges[next].From == lagging.To; next++)
                    Visit(firstLags ? next : steps[step].First, firstLags ? steps[step].Second : next, step);
            }
        }

        return true;

        // What follows a pair depends only on the node that the one edge leads to, and on the other edge, which outlasts it.
        void Visit(int edge, int other, int parent)
        {
            var (one, two) = (first.Edges[edge], second.Edges[other]);
            if (hazards.Collide(one.Act, two.Act))
                return;
            ref var known = ref EndOf(one) <= EndOf(two) ? ref seen.Claim(other, one.To) : ref seen.Claim(edge, ~two.To);
            if (known != StateIndex.Absent)
                return;
            meter.Spend(steps.Count % 8 == 0 ? 1 : 0);
            open.Push(known = steps.Count);
            steps.Add((edge, other, parent));
        }
    }

    private long EndOf(in MddEdge edge) => edge.Start + graph.DurationOf(edge.Move);

    private List<int> EdgesAt(Mdd mdd, long time)
    {
        List<int> edges = [];
        for (var edge = 0; edge < mdd.Edges.Length && mdd.Edges[edge].Start <= time; edge++)
        {
            if (EndOf(mdd.Edges[edge]) > time)
                edges.Add(edge);
        }

        return edges;
    }

    private Route Trace(int step, Mdd second)
    {
        List<Act> acts = [];
        for (; step >= 0; step = steps[step].Parent)
            acts.Add(second.Edges[steps[step].Second].Act);
        return new([.. acts.Distinct().Reverse()]);
    }

    /// <summary>From the first to the last slice of time, before either has arrived, in which the boxes round the two MDDs meet.</summary>
    private Interval Encounter(Mdd first, Mdd second)
    {
        var end = Math.Min(first.Cost, second.Cost);
        var length = (end / Slices) + 1;
        var (ones, twos, window) = (Boxes(first, end, length), Boxes(second, end, length), Interval.Empty);
        for (var slice = 0; slice < Slices; slice++)
        {
            var (one, two) = (ones[slice], twos[slice]);
            if (Math.Max(Math.Max(one.Left - two.Right, two.Left - one.Right), Math.Max(one.Top - two.Bottom, two.Top - one.Bottom)) < graph.Reach)
                window = new(Math.Min(window.First, slice * length), (slice + 1) * length);
        }

        return window;
    }

    private (double Left, double Top, double Right, double Bottom)[] Boxes(Mdd mdd, long end, long length)
    {
        var boxes = new (double Left, double Top, double Right, double Bottom)[Slices];
        Array.Fill(boxes, (double.PositiveInfinity, double.PositiveInfinity, double.NegativeInfinity, double.NegativeInfinity));
        foreach (var edge in mdd.Edges)
        {
            var (from, to, until) = (graph.Points[graph.Sources[edge.Move]], graph.Points[graph.Arcs[edge.Move].Vertex], Math.Min(end, EndOf(edge)));
            for (var slice = edge.Start / length; slice * length < until; slice++)
            {
                ref var box = ref boxes[slice];
                box = (Math.Min(box.Left, Math.Min(from.X, to.X)), Math.Min(box.Top, Math.Min(from.Y, to.Y)), Math.Max(box.Right, Math.Max(from.X, to.X)), Math.Max(box.Bottom, Math.Max(from.Y, to.Y)));
            }
        }

        return boxes;
    }
}
