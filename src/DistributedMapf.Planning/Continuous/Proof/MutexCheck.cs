using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Decides whether two agents can both keep their costs, by a depth-first walk through pairs of edges of their MDDs.
/// Two agents that must cross in open space have countless ways to collide, and splits would rule those out one by one.
/// The walk covers only the time in which the MDDs come near each other.
/// </summary>
internal sealed class MutexCheck(CollisionTable collisions, WorkMeter meter)
{
    private const int MostSteps = 1_000_000;
    private const int StepsPerWork = 8;
    private const int TimeSlices = 64;
    private const int NoParent = -1;

    private readonly MoveGraph graph = collisions.Graph;
    private readonly StateIndex seen = new(meter);
    private readonly List<Step> steps = [];
    private readonly Stack<int> open = new();

    /// <summary>
    /// After a check that has found the two compatible: acts of the second that leave the first a way.
    /// </summary>
    public Route? Witness { get; private set; }

    /// <summary>
    /// True if every path of one collides with every path of the other; false if not, or if finding out takes too long.
    /// </summary>
    public bool AreMutex(ContinuousMdd first, ContinuousMdd second)
    {
        Witness = null;
        if (!first.IsComplete || !second.IsComplete || graph.Shortest == 0)
            return false;
        var window = Encounter(first, second);
        if (window.IsEmpty)
            return false;

        seen.Clear();
        steps.Clear();
        open.Clear();
        var firstExits = first.FirstEdges();
        var secondExits = second.FirstEdges();
        var secondEdges = EdgesAt(second, window.First);
        foreach (var firstEdge in EdgesAt(first, window.First))
        {
            foreach (var secondEdge in secondEdges)
                Visit(first, second, new(firstEdge, secondEdge, NoParent));
            if (!AllWalksCollide(first, second, firstExits, secondExits, window.Last))
                return false;
        }

        return true;
    }

    /// <summary>
    /// Extends the open steps, always by the agent whose edge ends first, until one gets past the end.
    /// </summary>
    private bool AllWalksCollide(
        ContinuousMdd first,
        ContinuousMdd second,
        int[] firstExits,
        int[] secondExits,
        long end)
    {
        while (open.TryPop(out var index))
        {
            var step = steps[index];
            var firstEdge = first.Edges[step.FirstEdge];
            var secondEdge = second.Edges[step.SecondEdge];
            var firstLags = EndOf(firstEdge) <= EndOf(secondEdge);
            var lagging = firstLags ? firstEdge : secondEdge;
            if (lagging.To == ContinuousMdd.End || EndOf(lagging) > end)
            {
                Witness = TraceSecond(index, second);
                return false;
            }

            if (steps.Count > MostSteps)
                return false;

            // The edges that leave a node follow each other in its MDD.
            var edges = firstLags ? first.Edges : second.Edges;
            var exits = firstLags ? firstExits : secondExits;
            for (var next = exits[lagging.To]; next < edges.Length && edges[next].From == lagging.To; next++)
                Visit(first, second, firstLags ? new(next, step.SecondEdge, index) : new(step.FirstEdge, next, index));
        }

        return true;
    }

    private void Visit(ContinuousMdd first, ContinuousMdd second, Step step)
    {
        var firstEdge = first.Edges[step.FirstEdge];
        var secondEdge = second.Edges[step.SecondEdge];
        if (collisions.Collide(firstEdge.Act, secondEdge.Act))
            return;

        // What follows depends only on the edge that ends last, and on the node that the other edge leads to.
        // The second agent's nodes are complemented, to tell the two cases apart.
        ref var index = ref EndOf(firstEdge) <= EndOf(secondEdge)
            ? ref seen.Claim(step.SecondEdge, firstEdge.To)
            : ref seen.Claim(step.FirstEdge, ~secondEdge.To);
        if (index != StateIndex.Absent)
            return;
        if (steps.Count % StepsPerWork == 0)
            meter.Spend(1);
        index = steps.Count;
        open.Push(index);
        steps.Add(step);
    }

    private long EndOf(in MddEdge edge) => edge.Start + graph.DurationOf(edge.Move);

    /// <summary>The edges that are under way at a time.</summary>
    private List<int> EdgesAt(ContinuousMdd mdd, long time)
    {
        List<int> edges = [];
        for (var edge = 0; edge < mdd.Edges.Length && mdd.Edges[edge].Start <= time; edge++)
        {
            if (EndOf(mdd.Edges[edge]) > time)
                edges.Add(edge);
        }

        return edges;
    }

    /// <summary>The second agent's acts on the walk to a step.</summary>
    private Route TraceSecond(int last, ContinuousMdd second)
    {
        List<Act> acts = [];
        for (var index = last; index != NoParent; index = steps[index].Parent)
            acts.Add(second.Edges[steps[index].SecondEdge].Act);
        return new([.. acts.Distinct().Reverse()]);
    }

    /// <summary>
    /// From the first to the last slice of time, before either agent has arrived, in which the boxes round the two
    /// MDDs are near enough for the discs to meet.
    /// </summary>
    private Interval Encounter(ContinuousMdd first, ContinuousMdd second)
    {
        var end = Math.Min(first.Cost, second.Cost);
        var sliceLength = (end / TimeSlices) + 1;
        var firstBoxes = Boxes(first, end, sliceLength);
        var secondBoxes = Boxes(second, end, sliceLength);
        var window = Interval.Empty;
        for (var slice = 0; slice < TimeSlices; slice++)
        {
            if (firstBoxes[slice].GapTo(secondBoxes[slice]) < graph.CollisionDistance)
                window = new(Math.Min(window.First, slice * sliceLength), (slice + 1) * sliceLength);
        }

        return window;
    }

    /// <summary>For each slice of time, a box round all the edges that are under way in it.</summary>
    private Box[] Boxes(ContinuousMdd mdd, long end, long sliceLength)
    {
        var boxes = new Box[TimeSlices];
        Array.Fill(boxes, Box.Empty);
        foreach (var edge in mdd.Edges)
        {
            var from = graph.Points[graph.Sources[edge.Move]];
            var to = graph.Points[graph.Arcs[edge.Move].Vertex];
            var edgeBox = Box.Round(from, to);
            var until = Math.Min(end, EndOf(edge));
            for (var slice = edge.Start / sliceLength; slice * sliceLength < until; slice++)
                boxes[slice] = boxes[slice].Union(edgeBox);
        }

        return boxes;
    }

    /// <summary>An edge of each MDD that overlap in time and do not collide, and the step that led to them.</summary>
    private readonly record struct Step(int FirstEdge, int SecondEdge, int Parent);

    private readonly record struct Box(double Left, double Top, double Right, double Bottom)
    {
        public static Box Empty =>
            new(double.PositiveInfinity, double.PositiveInfinity, double.NegativeInfinity, double.NegativeInfinity);

        public static Box Round(Point one, Point other) =>
            new(Math.Min(one.X, other.X), Math.Min(one.Y, other.Y), Math.Max(one.X, other.X), Math.Max(one.Y, other.Y));

        public Box Union(in Box other) => new(
            Math.Min(Left, other.Left),
            Math.Min(Top, other.Top),
            Math.Max(Right, other.Right),
            Math.Max(Bottom, other.Bottom));

        /// <summary>The wider of the gaps along the two axes; negative if the boxes overlap.</summary>
        public double GapTo(in Box other)
        {
            var horizontal = Math.Max(Left - other.Right, other.Left - Right);
            var vertical = Math.Max(Top - other.Bottom, other.Top - Bottom);
            return Math.Max(horizontal, vertical);
        }
    }
}
