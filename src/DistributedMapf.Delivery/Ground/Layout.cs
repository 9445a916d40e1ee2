namespace DistributedMapf.Delivery;

/// <summary>One direction of an edge.</summary>
/// <param name="To">The node that it leads to.</param>
/// <param name="Edge">The number that both directions share.</param>
/// <param name="Heading">The facing of an agent that drives forwards along it.</param>
/// <param name="Length">In ticks.</param>
/// <param name="Duration">The time to drive it.</param>
internal readonly record struct Arc(int To, int Edge, int Heading, long Length, long Duration);

/// <summary>
/// A well-formed site and its durations, in numbers. Immutable. A facing below a full turn is in thousandths of a degree.
/// A full turn plus a node stands for that node's own facing where it is no such number, as -90 or 33.3333 is not, so
/// that a schedule gives it exactly as the site does.
/// </summary>
internal sealed class Layout
{
    public const int AnyFacing = -1;
    private const int PerDegree = 1000;
    private const int HalfTurn = 180 * PerDegree;
    private const int FullTurn = 2 * HalfTurn;

    private readonly Arc[][] arcs;
    private readonly double ticksPerAngle;

    public Layout(Site site, Durations durations)
    {
        (Site, Durations, ticksPerAngle) = (site, durations, Ticks.Of(durations.Rotate) / (90.0 * PerDegree));
        IsStation = [.. site.Nodes.Select(node => node.IsStation)];
        IsMainFloor = WellFormed.MainFloor(site);
        Endpoints = [.. Enumerable.Range(0, NodeCount).Where(node => site.Nodes[node].Loads || site.Nodes[node].Unloads)];
        Stations = [.. Endpoints, .. site.Parking];
        arcs = new Arc[NodeCount][];
        for (var node = 0; node < NodeCount; node++)
        {
            arcs[node] = new Arc[site.Neighbours[node].Length];
            for (var slot = 0; slot < arcs[node].Length; slot++)
            {
                var to = site.Neighbours[node][slot];
                arcs[node][slot] = to < node && ArcBetween(to, node) is var back ? back with { To = to, Heading = Opposite(back.Heading) } : Measure(node, to, EdgeCount++);
            }
        }
    }

    public Site Site { get; }

    public Durations Durations { get; }

    public int NodeCount => IsStation.Length;

    public int EdgeCount { get; }

    /// <summary>Parking nodes and endpoints. Paths start and end there, but never pass through.</summary>
    public bool[] IsStation { get; }

    /// <summary>The connected floor that touches every station. Standby nodes lie on it.</summary>
    public bool[] IsMainFloor { get; }

    public int[] Endpoints { get; }

    public int[] Stations { get; }

    public static int Opposite(int heading) => (heading + HalfTurn) % FullTurn;

    public double ToDegrees(int facing) => facing < FullTurn ? (double)facing / PerDegree : Site.Nodes[facing - FullTurn].Facing ?? 0;

    public ReadOnlySpan<Arc> ArcsOf(int node) => arcs[node];

    public Arc ArcBetween(int from, int to) => arcs[from][Site.Neighbours[from].IndexOf(to)];

    /// <summary>The facing that the site gives a node, or <see cref="AnyFacing"/>.</summary>
    public int FacingAt(int node) => Site.Nodes[node].Facing is not { } degrees ? AnyFacing : ToDegrees(FromDegrees(degrees)) == degrees ? FromDegrees(degrees) : FullTurn + node;

    public long TurnTime(int from, int to)
    {
        if (from == to || to == AnyFacing)
            return 0;
        var angle = from < FullTurn && to < FullTurn ? Math.Abs(from - to) : Math.Abs(ToDegrees(from) - ToDegrees(to)) % 360 * PerDegree;
        return (long)Math.Round(Math.Min(angle, FullTurn - angle) * ticksPerAngle);
    }

    private static int FromDegrees(double degrees) => ((int)Math.Round(degrees * PerDegree) + FullTurn) % FullTurn;

    private Arc Measure(int from, int to, int edge)
    {
        var (east, south) = (Site.Nodes[to].X - Site.Nodes[from].X, Site.Nodes[to].Y - Site.Nodes[from].Y);
        var length = Math.Sqrt((east * east) + (south * south));
        return new(to, edge, FromDegrees(double.RadiansToDegrees(Math.Atan2(east, -south))), Math.Max(1, Ticks.Of(length)), Math.Max(1, Ticks.Of(length * Durations.Move)));
    }
}
