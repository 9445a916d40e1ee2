using DistributedMapf.Formats;

namespace DistributedMapf;

/// <summary>What a node of a site is for.</summary>
public enum NodeRole
{
    /// <summary>Agents drive through it, and may turn or wait there.</summary>
    Floor,

    /// <summary>One agent starts and ends there.</summary>
    Parking,

    /// <summary>An endpoint for loading only.</summary>
    Pickup,

    /// <summary>An endpoint for unloading only.</summary>
    Delivery,

    /// <summary>An endpoint for both.</summary>
    Endpoint,
}

/// <summary>A place where agents can stop.</summary>
/// <param name="Id">Its name, unique in the site.</param>
/// <param name="X">Its position towards the east.</param>
/// <param name="Y">Its position towards the south.</param>
/// <param name="Role">What it is for.</param>
/// <param name="Facing">
/// Degrees clockwise from north. On an endpoint, the facing needed to load or unload, or null for any; on a parking
/// node, the facing at the start, or null for along its first edge.
/// </param>
public sealed record SiteNode(string Id, double X, double Y, NodeRole Role = NodeRole.Floor, double? Facing = null)
{
    /// <summary>Whether it is a parking node or an endpoint.</summary>
    internal bool IsStation => Role != NodeRole.Floor;

    internal bool Loads => Role is NodeRole.Pickup or NodeRole.Endpoint;

    internal bool Unloads => Role is NodeRole.Delivery or NodeRole.Endpoint;
}

/// <summary>Nodes in the plane, joined by straight two-way edges. Immutable.</summary>
public sealed class Site
{
    private readonly Dictionary<string, int> indices = [];
    private IReadOnlyList<string>? warnings;

    /// <summary>Makes a site. An edge that is given twice counts once.</summary>
    /// <exception cref="InputException">A node or edge is wrong, or a limit is broken.</exception>
    public Site(IEnumerable<SiteNode> nodes, IEnumerable<(string From, string To)> edges)
        : this(nodes, edges, null, null)
    {
    }

    internal Site(
        IEnumerable<SiteNode> nodes,
        IEnumerable<(string From, string To)> edges,
        Origin? nodeOrigin,
        Origin? edgeOrigin)
    {
        // One more than the limit is enough to refuse, however long the sequences are.
        Nodes = [.. nodes.Take(DeliveryLimits.Nodes + 1)];
        Edges = [.. edges.Take(DeliveryLimits.Edges + 1)];
        Origin = nodeOrigin;
        if (Nodes.Count is 0 or > DeliveryLimits.Nodes || Edges.Count > DeliveryLimits.Edges)
            throw Fault($"a site needs 1 to {DeliveryLimits.Nodes} nodes and at most {DeliveryLimits.Edges} edges");
        if (Nodes.Count(node => node.IsStation) > DeliveryLimits.Stations)
            throw Fault($"a site may have at most {DeliveryLimits.Stations} parking nodes and endpoints");
        IndexNodes();
        Neighbours = Adjacency.Of(Nodes.Count, Arcs(edgeOrigin));
        for (var node = 0; node < Nodes.Count; node++)
        {
            if (Neighbours[node].Length > DeliveryLimits.EdgesAtNode)
                throw Fault(node, $"has more than the limit of {DeliveryLimits.EdgesAtNode} edges");
        }

        Parking = [.. Enumerable.Range(0, Nodes.Count).Where(node => Nodes[node].Role == NodeRole.Parking)];
    }

    /// <summary>The nodes, in the order given.</summary>
    public IReadOnlyList<SiteNode> Nodes { get; }

    /// <summary>The edges, by the ids of their ends. An edge's length is the distance between them.</summary>
    public IReadOnlyList<(string From, string To)> Edges { get; }

    /// <summary>
    /// What was skipped in the site's file, and edges that cross with no node, where agents are not kept apart.
    /// </summary>
    public IReadOnlyList<string> Warnings => warnings ??= [.. SkippedInput, .. CrossingWarnings()];

    /// <summary>The reader's warnings.</summary>
    internal IReadOnlyList<string> SkippedInput { get; init; } = [];

    internal Adjacency Neighbours { get; }

    internal int[] Parking { get; }

    /// <summary>The line of each node.</summary>
    internal Origin? Origin { get; }

    /// <summary>-1 for an unknown id.</summary>
    internal int IndexOf(string? id) => id is not null && indices.TryGetValue(id, out var index) ? index : -1;

    internal double LengthOf((string From, string To) edge)
    {
        var from = Nodes[IndexOf(edge.From)];
        var to = Nodes[IndexOf(edge.To)];
        return double.Hypot(to.X - from.X, to.Y - from.Y);
    }

    internal InputException Fault(string cause) => new(cause, Origin?.File);

    internal InputException Fault(int node, string predicate) =>
        Origin.Fault(Origin, node, $"node {InputFile.Quote(Nodes[node].Id)} {predicate}");

    private string[] CrossingWarnings()
    {
        Point[] points = [.. Nodes.Select(node => new Point(node.X, node.Y))];
        var crossing = Crossings.Describe(Neighbours, points, node => Nodes[node].Id, "put a node there");
        return crossing is null ? [] : [InputException.Locate(crossing, Origin?.File, line: null)];
    }

    private void IndexNodes()
    {
        Dictionary<(double, double), string> positions = [];
        for (var index = 0; index < Nodes.Count; index++)
        {
            var node = Nodes[index];
            if (string.IsNullOrWhiteSpace(node.Id) || node.Id.Length > DeliveryLimits.IdLength)
                throw Fault(index, $"needs an id of 1 to {DeliveryLimits.IdLength} characters");
            if (!indices.TryAdd(node.Id, index))
                throw Fault(index, "is listed twice; give each node an id of its own");
            if (!(Math.Abs(node.X) <= DeliveryLimits.Coordinate && Math.Abs(node.Y) <= DeliveryLimits.Coordinate))
                throw Fault(index, $"needs an x and a y within {DeliveryLimits.Coordinate} of 0");
            if (!Enum.IsDefined(node.Role))
                throw Fault(index, "has an unknown role");
            if (node.Facing is not (null or (>= -360 and <= 360)))
                throw Fault(index, "needs a facing of -360 to 360 degrees");
            if (!positions.TryAdd((node.X, node.Y), node.Id))
                throw Fault(index, $"lies on {InputFile.Quote(positions[(node.X, node.Y)])}; move or merge them");
        }
    }

    private IEnumerable<(int From, int To)> Arcs(Origin? origin)
    {
        for (var edge = 0; edge < Edges.Count; edge++)
        {
            var from = IndexOf(Edges[edge].From);
            var to = IndexOf(Edges[edge].To);
            if (from < 0 || to < 0)
            {
                throw Origin.Fault(
                    origin,
                    edge,
                    $"an edge ends at {InputFile.Quote(from < 0 ? Edges[edge].From : Edges[edge].To)}, "
                    + $"which is not among the nodes");
            }

            if (from == to)
            {
                throw Origin.Fault(
                    origin, edge, $"an edge joins {InputFile.Quote(Edges[edge].From)} to itself; remove it");
            }

            yield return (from, to);
            yield return (to, from);
        }
    }
}
