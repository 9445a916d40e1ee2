using System.Text.Json;

namespace DistributedMapf.Viewer;

/// <summary>
/// What the agents drive on, as numbered <em>points</em>: the map's vertices, and after them the <em>strays</em>, which are
/// the places that a faulty plan names and the map lacks.
/// </summary>
/// <param name="map">The map.</param>
/// <param name="isGuessed">Whether the map is only what the routes give away.</param>
internal sealed class Ground(Map map, bool isGuessed = false)
{
    private readonly PlaceTable strays = new();

    public static Ground Of(Site site) => new(Map.Roadmap(
        site.Nodes.Select(node => (node.Id, new Point(node.X, node.Y))),
        site.Edges.SelectMany(edge => new[] { edge, (edge.To, edge.From) })));

    /// <summary>For a plan that comes with no map: the cells that it visits, or the vertices and the edges that it uses.</summary>
    public static Ground Under(Plan plan)
    {
        var places = Enumerable.Range(0, plan.Places.Count).Select(id => plan.Places[id]).ToList();
        var (width, height) = (places.Max(place => place.X + 1L), places.Max(place => place.Y + 1L));
        if (places.TrueForAll(place => place is { Name: null, X: >= 0, Y: >= 0 }) && width * height <= Limits.MapCells)
        {
            var free = new bool[width * height];
            places.ForEach(place => free[(place.Y * width) + place.X] = true);
            return new(Map.Grid((int)width, (int)height, free), isGuessed: true);
        }

        var names = places.ConvertAll(place => place.ToString());
        var moves = plan.Paths.SelectMany(path => path.Zip(path.Skip(1))).Distinct().Select(move => (names[move.First], names[move.Second]));
        var areCells = places.TrueForAll(place => place.Name is null && Math.Abs((double)place.X) <= Limits.Coordinate && Math.Abs((double)place.Y) <= Limits.Coordinate);
        return new(areCells ? Map.Roadmap(names.Zip(places, (name, place) => (name, new Point(place.X, place.Y))), moves) : Map.Roadmap(names.Distinct(), moves), isGuessed: true);
    }

    public int PointOf(Place place) =>
        map.VertexOf(isGuessed && !map.IsGrid ? new Place(place.ToString()) : place) is >= 0 and var vertex ? vertex : map.PlaceCount + strays.IdOf(place);

    /// <summary>The point of each place, by its id in the table.</summary>
    public int[] PointsOf(PlaceTable places) => [.. Enumerable.Range(0, places.Count).Select(id => PointOf(places[id]))];

    public void Write(Utf8JsonWriter json)
    {
        json.WriteBoolean("guessed", isGuessed);
        json.WriteNumber("vertices", map.PlaceCount);
        json.WriteObjects("strays", Enumerable.Range(0, strays.Count).Select(id => strays[id]), place =>
        {
            json.WriteString("name", place.ToString());
            if (map.IsGrid && place.Name is null)
                json.WriteNumbers("cell", [place.X, place.Y]);
        });
        if (map.IsGrid)
            WriteGrid(json);
        else
            WriteRoadmap(json);
    }

    private void WriteGrid(Utf8JsonWriter json)
    {
        json.WriteNumber("width", map.Width);
        json.WriteNumber("height", map.Height);

        // The cells, row by row, at which blocked turns to free or back; then the end.
        var cells = map.Width * map.Height;
        json.WriteColumn("turns", Enumerable.Range(0, cells).Where(cell => IsFree(cell) != (cell > 0 && IsFree(cell - 1))).Append(cells));

        bool IsFree(int cell) => map.VertexAt(cell % map.Width, cell / map.Width) >= 0;
    }

    private void WriteRoadmap(Utf8JsonWriter json)
    {
        var vertices = Enumerable.Range(0, map.PlaceCount);
        json.WriteTexts("names", vertices.Select(vertex => map.PlaceOf(vertex).ToString()));
        json.WriteColumn("edgeOffsets", map.Successors.Offsets);
        json.WriteColumn("edgeTargets", map.Successors.Targets);
        if (!map.HasPositions)
            return;
        json.WriteColumn("x", vertices.Select(vertex => map.PositionOf(vertex).X));
        json.WriteColumn("y", vertices.Select(vertex => map.PositionOf(vertex).Y));
    }
}
