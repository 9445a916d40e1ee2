namespace DistributedMapf;

/// <summary>
/// Where agents can be and move: a grid or a directed roadmap. Both are one graph in flat arrays, whose vertices
/// are the free places. A grid is 4-connected, unless a <see cref="Motion"/> gives it more moves. Immutable.
/// </summary>
public sealed class Map
{
    private readonly int[] vertexOfCell = [];
    private readonly int[] cellOfVertex = [];
    private readonly string[] names = [];
    private readonly Point[]? positions;
    private readonly Dictionary<string, int>? vertexOfName;

    private Map(int width, int height, ReadOnlySpan<bool> free)
    {
        Width = width;
        Height = height;
        vertexOfCell = new int[free.Length];
        for (var cell = 0; cell < free.Length; cell++)
            vertexOfCell[cell] = free[cell] ? PlaceCount++ : -1;

        cellOfVertex = new int[PlaceCount];
        var offsets = new int[PlaceCount + 1];
        var targets = new int[4 * PlaceCount];
        var edgeCount = 0;
        for (var cell = 0; cell < free.Length; cell++)
        {
            var vertex = vertexOfCell[cell];
            if (vertex < 0)
                continue;
            cellOfVertex[vertex] = cell;
            var (y, x) = Math.DivRem(cell, width);
            Link(VertexAt(x, y - 1));
            Link(VertexAt(x - 1, y));
            Link(VertexAt(x + 1, y));
            Link(VertexAt(x, y + 1));
            offsets[vertex + 1] = edgeCount;
        }

        // Every edge of a grid leads both ways.
        Neighbours = new(offsets, targets);
        Successors = Neighbours;
        Predecessors = Neighbours;

        void Link(int neighbour)
        {
            if (neighbour >= 0)
                targets[edgeCount++] = neighbour;
        }
    }

    private Map(string[] names, Point[]? positions, IEnumerable<(string From, string To)> edges)
    {
        Formats.ReadingCost.Take(names.Length, Formats.ReadingCost.Place);
        this.names = names;
        this.positions = positions;
        PlaceCount = names.Length;
        vertexOfName = new(names.Length, StringComparer.Ordinal);
        foreach (var name in names)
        {
            if (!vertexOfName.TryAdd(name, vertexOfName.Count))
                throw new InputException($"the roadmap lists vertex {name} twice");
        }

        var forward = edges.Select(edge => (From: Find(edge.From), To: Find(edge.To))).ToArray();
        Formats.ReadingCost.Take(forward.Length, Formats.ReadingCost.RoadmapEdge);
        var backward = Array.ConvertAll(forward, edge => (edge.To, edge.From));
        Successors = Adjacency.Of(PlaceCount, forward);
        Predecessors = Adjacency.Of(PlaceCount, backward);
        Neighbours = Adjacency.Of(PlaceCount, forward.Concat(backward));

        int Find(string name) => vertexOfName.TryGetValue(name, out var vertex)
            ? vertex
            : throw new InputException($"an edge names vertex {name}, which the roadmap does not list");
    }

    /// <summary>Whether this is a grid rather than a roadmap.</summary>
    public bool IsGrid => vertexOfName is null;

    /// <summary>Whether its places have positions, which continuous time needs. A grid's always do.</summary>
    public bool HasPositions => IsGrid || positions is not null;

    /// <summary>The columns of a grid; 0 for a roadmap.</summary>
    public int Width { get; }

    /// <summary>The rows of a grid; 0 for a roadmap.</summary>
    public int Height { get; }

    /// <summary>The number of free places.</summary>
    public int PlaceCount { get; }

    /// <summary>What was skipped in the map's file, with its lines.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    /// <summary>
    /// The file that it was read from, if any. Its reader sets this and the warnings before it hands the map on.
    /// </summary>
    internal string? File { get; set; }

    /// <summary>
    /// Why the positions that the roadmap's file gives cannot be used; null if they can, or it gives none.
    /// </summary>
    internal InputException? PositionsFault { get; set; }

    internal Adjacency Successors { get; }

    internal Adjacency Predecessors { get; }

    /// <summary>Vertices joined by an edge in either direction.</summary>
    internal Adjacency Neighbours { get; }

    /// <summary>Makes a grid.</summary>
    /// <param name="width">Its columns.</param>
    /// <param name="height">Its rows.</param>
    /// <param name="free">For each cell, row by row from the top left, whether agents may enter it.</param>
    /// <exception cref="InputException">The sizes disagree or are out of range.</exception>
    public static Map Grid(int width, int height, ReadOnlySpan<bool> free)
    {
        if (width < 1 || height < 1 || (long)width * height > Limits.MapCells)
            throw new InputException($"a grid needs 1 to {Limits.MapCells} cells, not {width} x {height}");
        if (free.Length != width * height)
            throw new InputException($"a grid of {width} x {height} needs {width * height} cells, not {free.Length}");
        Formats.ReadingCost.Take(free.Length, Formats.ReadingCost.GridCell);
        return new(width, height, free);
    }

    /// <summary>Makes a roadmap. Each edge is one-way: list both directions for a two-way one.</summary>
    /// <exception cref="InputException">A vertex is listed twice, or an edge names an unknown one.</exception>
    public static Map Roadmap(IEnumerable<string> vertices, IEnumerable<(string From, string To)> edges) =>
        new([.. vertices], null, edges);

    /// <summary>
    /// Makes a roadmap whose vertices have positions. In continuous time an edge is as long as the straight line
    /// between its ends.
    /// </summary>
    /// <exception cref="InputException">
    /// A vertex is listed twice or lies out of range, or an edge names an unknown one.
    /// </exception>
    public static Map Roadmap(
        IEnumerable<(string Name, Point Position)> vertices,
        IEnumerable<(string From, string To)> edges)
    {
        var listed = vertices.ToArray();
        foreach (var (name, (x, y)) in listed)
        {
            if (!(Math.Abs(x) <= Limits.Coordinate && Math.Abs(y) <= Limits.Coordinate))
            {
                throw new InputException(
                    $"vertex {name} lies at ({x}, {y}), but coordinates must be -{Limits.Coordinate} to "
                    + $"{Limits.Coordinate}");
            }
        }

        return new(
            Array.ConvertAll(listed, vertex => vertex.Name),
            Array.ConvertAll(listed, vertex => vertex.Position),
            edges);
    }

    /// <summary>Whether an agent may stand at that place.</summary>
    public bool IsFree(Place place) => VertexOf(place) >= 0;

    /// <summary>Where a free place lies.</summary>
    /// <exception cref="InputException">The place is not free, or the roadmap has no positions.</exception>
    public Point PositionOf(Place place)
    {
        var vertex = VertexOf(place);
        return vertex >= 0 ? PositionOf(vertex) : throw new InputException($"{place} is {WhyNotFree(place)}");
    }

    internal Point PositionOf(int vertex)
    {
        if (!IsGrid)
            return positions?[vertex] ?? throw new InputException("this roadmap has no positions");
        var (y, x) = Math.DivRem(cellOfVertex[vertex], Width);
        return new(x, y);
    }

    /// <summary>The vertex of a place, or -1 if it is blocked or unknown.</summary>
    internal int VertexOf(Place place)
    {
        if (place.Name is null)
            return VertexAt(place.X, place.Y);
        return vertexOfName?.GetValueOrDefault(place.Name, -1) ?? -1;
    }

    /// <summary>The vertex of a cell, or -1 if it is blocked or outside.</summary>
    internal int VertexAt(int x, int y) =>
        (uint)x < (uint)Width && (uint)y < (uint)Height ? vertexOfCell[(y * Width) + x] : -1;

    internal Place PlaceOf(int vertex)
    {
        if (!IsGrid)
            return new(names[vertex]);
        var (y, x) = Math.DivRem(cellOfVertex[vertex], Width);
        return new(x, y);
    }

    /// <summary>Why a place is not free, as the end of a sentence.</summary>
    internal string WhyNotFree(Place place)
    {
        if (!IsGrid)
            return "not a vertex of the roadmap";
        if (place.Name is not null)
            return "a vertex name, but the map is a grid";
        var isInside = (uint)place.X < (uint)Width && (uint)place.Y < (uint)Height;
        return isInside ? "a blocked cell" : $"outside the map of width {Width} and height {Height}";
    }
}
