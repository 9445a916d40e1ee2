namespace DistributedMapf.Formats;

/// <summary>Gathers a roadmap from a file, and refuses each fault at its line.</summary>
internal sealed class RoadmapBuilder(InputFile file)
{
    private readonly OrderedDictionary<string, (Point? Position, int Line)> vertices = new(StringComparer.Ordinal);
    private readonly List<(string From, string To)> edges = [];

    /// <summary>The vertices' third coordinates.</summary>
    public HeightChecker Heights { get; } = new(file);

    public bool Has(string name) => vertices.ContainsKey(name);

    public void AddVertex(string name, Point? position, int line)
    {
        if (position is { } point && Math.Max(Math.Abs(point.X), Math.Abs(point.Y)) > Limits.Coordinate)
        {
            throw file.Fault(
                $"the coordinates of vertex {InputFile.Quote(name)} must be -{Limits.Coordinate} to "
                + $"{Limits.Coordinate}",
                line);
        }

        if (!vertices.TryAdd(name, (position, line)))
            throw file.Fault($"the roadmap lists vertex {InputFile.Quote(name)} twice", line);
        if (vertices.Count > Limits.MapCells)
            throw file.Fault($"there are more than the limit of {Limits.MapCells} vertices", line);
    }

    public void AddEdge(string from, string to, bool bothWays, int line)
    {
        if (!Has(from) || !Has(to))
        {
            throw file.Fault(
                $"this edge names vertex {InputFile.Quote(Has(from) ? to : from)}, which the roadmap does not list",
                line);
        }

        edges.Add((from, to));
        if (bothWays)
            edges.Add((to, from));
    }

    public Map Build(int line)
    {
        if (vertices.Count == 0)
            throw file.Fault("the roadmap has no vertices", line);

        // Discrete time has no use for positions, so several heights are refused only by what needs them.
        if (Heights.Fault is not null || vertices.Values.All(vertex => vertex.Position is null))
        {
            var map = Map.Roadmap(vertices.Keys, edges);
            map.PositionsFault = Heights.Fault;
            if (Heights.Fault is not null)
            {
                file.Warnings.Add(
                    "the vertices lie at several heights, so all positions were skipped; each edge takes one step",
                    Heights.Fault.Line);
            }

            return map;
        }

        List<(string Name, Point Position)> placed = new(vertices.Count);
        foreach (var (name, vertex) in vertices)
        {
            if (vertex.Position is not { } position)
                throw file.Fault($"vertex {InputFile.Quote(name)} has no position, though others have", vertex.Line);
            placed.Add((name, position));
        }

        return Map.Roadmap(placed, edges);
    }
}
