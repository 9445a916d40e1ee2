namespace DistributedMapf;

/// <summary>
/// Finds straight edges that meet where they share no vertex. Planners that keep agents apart by vertex and by edge do
/// not know that robots can collide there. The plane is halved until each part holds few edges, which are then
/// compared.
/// </summary>
internal sealed class Crossings
{
    private const int FewEdges = 12;

    // The search gives up after this many looks at an edge, so that no roadmap takes quadratic time.
    private const int WorkPerEdge = 400;
    private const int LeastWork = 5_000_000;

    private readonly Point[] points;
    private long workLeft;

    private Crossings(Point[] points, int edges)
    {
        this.points = points;
        workLeft = LeastWork + ((long)WorkPerEdge * edges);
    }

    /// <summary>A warning about the first crossing found; null if there is none.</summary>
    /// <param name="neighbours">The vertices that an edge joins to each, in either direction.</param>
    /// <param name="points">The position of each vertex.</param>
    /// <param name="nameOf">The name of a vertex.</param>
    /// <param name="remedy">What keeps robots apart there.</param>
    public static string? Describe(Adjacency neighbours, Point[] points, Func<int, string> nameOf, string remedy)
    {
        List<Edge> edges = [];
        for (var from = 0; from < points.Length; from++)
        {
            foreach (var to in neighbours[from])
            {
                if (from < to && points[from] != points[to])
                    edges.Add(new(from, to));
            }
        }

        var search = new Crossings(points, edges.Count);
        if (search.Find(edges) is var (one, other))
        {
            return $"the edges {Name(one)} and {Name(other)} cross or touch with no vertex in common, "
                + $"so robots can collide there; {remedy}";
        }

        return search.workLeft < 0
            ? "there are too many edges close together to check whether any cross with no vertex"
            : null;

        string Name(Edge edge) =>
            $"{Formats.InputFile.Quote(nameOf(edge.From))}-{Formats.InputFile.Quote(nameOf(edge.To))}";
    }

    /// <summary>On which side of the line from one point to another a third lies: -1, 0 or 1.</summary>
    private static int Side(Point from, Point to, Point point)
    {
        var area = ((to.X - from.X) * (point.Y - from.Y)) - ((to.Y - from.Y) * (point.X - from.X));
        return Math.Abs(area) <= Motion.Tolerance * from.DistanceTo(to) ? 0 : Math.Sign(area);
    }

    private (Edge, Edge)? Find(List<Edge> edges)
    {
        if (edges.Count <= FewEdges)
            return Compare(edges);
        workLeft -= edges.Count;
        if (workLeft < 0)
            return null;
        var middle = MiddleOf(edges);
        var byX = Count(edges, new(middle.X, IsVertical: true));
        var byY = Count(edges, new(middle.Y, IsVertical: false));
        var (cut, larger) = byX.Larger <= byY.Larger ? byX : byY;

        // Edges that share a hub, or run the length of the floor, fall into both halves, and then a cut gains nothing.
        if (larger > edges.Count * 0.9)
            return Compare(edges);
        return Find(edges.FindAll(edge => ReachesBelow(edge, cut)))
            ?? Find(edges.FindAll(edge => ReachesAbove(edge, cut)));
    }

    /// <summary>
    /// The mean of the edges' ends, shifted a little. On a lattice the mean often lies on a row of vertices, whose
    /// edges would all fall into both halves.
    /// </summary>
    private Point MiddleOf(List<Edge> edges)
    {
        var x = 0.0;
        var y = 0.0;
        foreach (var (from, to) in edges)
        {
            x += points[from].X + points[to].X;
            y += points[from].Y + points[to].Y;
        }

        var aside = 0.001 * points[edges[0].From].DistanceTo(points[edges[0].To]);
        return new((x / (2 * edges.Count)) + aside, (y / (2 * edges.Count)) + aside);
    }

    /// <summary>
    /// How many edges reach the fuller side of a cut. No crossing is lost by the cut: it lies on one side, and both of
    /// its edges reach that side.
    /// </summary>
    private (Cut Cut, int Larger) Count(List<Edge> edges, Cut cut)
    {
        var below = 0;
        var above = 0;
        foreach (var edge in edges)
        {
            below += ReachesBelow(edge, cut) ? 1 : 0;
            above += ReachesAbove(edge, cut) ? 1 : 0;
        }

        return (cut, Math.Max(below, above));
    }

    private bool ReachesBelow(Edge edge, Cut cut) =>
        cut.DistancePast(points[edge.From]) <= Motion.Tolerance
        || cut.DistancePast(points[edge.To]) <= Motion.Tolerance;

    private bool ReachesAbove(Edge edge, Cut cut) =>
        cut.DistancePast(points[edge.From]) > 0 || cut.DistancePast(points[edge.To]) > 0;

    private (Edge, Edge)? Compare(List<Edge> edges)
    {
        for (var first = 0; first < edges.Count && workLeft >= 0; first++)
        {
            workLeft -= edges.Count - first;
            for (var second = first + 1; second < edges.Count; second++)
            {
                if (Meet(edges[first], edges[second]))
                    return (edges[first], edges[second]);
            }
        }

        return null;
    }

    private bool Meet(Edge one, Edge other)
    {
        if (LiesOn(one.From, other) || LiesOn(one.To, other) || LiesOn(other.From, one) || LiesOn(other.To, one))
            return true;
        return Straddles(one, other) && Straddles(other, one);
    }

    /// <summary>Whether an edge has its ends on opposite sides of the line through another.</summary>
    private bool Straddles(Edge edge, Edge line)
    {
        var from = points[line.From];
        var to = points[line.To];
        return Side(from, to, points[edge.From]) * Side(from, to, points[edge.To]) < 0;
    }

    /// <summary>Whether a vertex lies on an edge of which it is no end.</summary>
    private bool LiesOn(int vertex, Edge edge)
    {
        var point = points[vertex];
        var from = points[edge.From];
        var to = points[edge.To];
        var isBetween = ((point.X - from.X) * (point.X - to.X)) + ((point.Y - from.Y) * (point.Y - to.Y)) <= 0;
        return isBetween && vertex != edge.From && vertex != edge.To && Side(from, to, point) == 0;
    }

    private readonly record struct Edge(int From, int To);

    /// <summary>A vertical line at some x, or a horizontal one at some y.</summary>
    private readonly record struct Cut(double At, bool IsVertical)
    {
        public double DistancePast(Point point) => (IsVertical ? point.X : point.Y) - At;
    }
}
