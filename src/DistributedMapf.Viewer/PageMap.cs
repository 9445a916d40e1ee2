using System.Text.Json;

namespace DistributedMapf.Viewer;

/// <summary>
/// The map as the page draws it. Its numbered <em>points</em> are the map's vertices, followed by the places that a
/// faulty plan names and the map lacks. Those are added as they are met, so this is not thread-safe.
/// </summary>
/// <param name="map">The map.</param>
/// <param name="isInferred">Whether the map was made up from the routes, for want of a real one.</param>
internal sealed class PageMap(Map map, bool isInferred = false)
{
    private readonly PlaceTable offMap = new();

    public static PageMap Of(Site site)
    {
        var vertices = site.Nodes.Select(node => (node.Id, new Point(node.X, node.Y)));
        var bothWays = site.Edges.SelectMany(edge => new[] { edge, (edge.To, edge.From) });
        return new(Map.Roadmap(vertices, bothWays));
    }

    /// <summary>
    /// For a plan that comes with no map: the cells that it visits, or the vertices and edges that it uses.
    /// </summary>
    public static PageMap Under(Plan plan)
    {
        var places = Enumerable.Range(0, plan.Places.Count).Select(id => plan.Places[id]).ToList();
        return new(TryInferGrid(places) ?? InferRoadmap(plan, places), isInferred: true);
    }

    public int PointOf(Place place)
    {
        // An inferred roadmap has a named vertex even for a cell.
        var onMap = isInferred && !map.IsGrid ? new Place(place.ToString()) : place;
        var vertex = map.VertexOf(onMap);
        return vertex >= 0 ? vertex : map.PlaceCount + offMap.IdOf(place);
    }

    /// <summary>The point of each place, by its id in the table.</summary>
    public int[] PointsOf(PlaceTable places) =>
        [.. Enumerable.Range(0, places.Count).Select(id => PointOf(places[id]))];

    public void Write(Utf8JsonWriter json)
    {
        json.WriteBoolean("guessed", isInferred);
        json.WriteNumber("vertices", map.PlaceCount);
        json.WriteObjects("strays", Enumerable.Range(0, offMap.Count).Select(id => offMap[id]), place =>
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

    /// <summary>Null unless the places are cells that fit on a grid.</summary>
    private static Map? TryInferGrid(List<Place> places)
    {
        var width = places.Max(place => place.X + 1L);
        var height = places.Max(place => place.Y + 1L);
        if (!places.TrueForAll(place => place is { Name: null, X: >= 0, Y: >= 0 }) || width * height > Limits.MapCells)
            return null;
        var free = new bool[width * height];
        foreach (var place in places)
            free[(place.Y * width) + place.X] = true;
        return Map.Grid((int)width, (int)height, free);
    }

    private static Map InferRoadmap(Plan plan, List<Place> places)
    {
        var names = places.ConvertAll(place => place.ToString());
        var moves = plan.Paths.SelectMany(path => path.Zip(path.Skip(1))).Distinct();
        var edges = moves.Select(move => (names[move.First], names[move.Second]));
        if (!places.TrueForAll(CanBePosition))
            return Map.Roadmap(names.Distinct(), edges);
        return Map.Roadmap(names.Zip(places, (name, place) => (name, new Point(place.X, place.Y))), edges);
    }

    private static bool CanBePosition(Place place) =>
        place.Name is null && Math.Max(Math.Abs((double)place.X), Math.Abs((double)place.Y)) <= Limits.Coordinate;

    private void WriteGrid(Utf8JsonWriter json)
    {
        json.WriteNumber("width", map.Width);
        json.WriteNumber("height", map.Height);

        // The grid is run-length encoded, row by row: the cells at which blocked turns to free or back, and then its
        // end.
        var cells = map.Width * map.Height;
        json.WriteColumn("turns", Enumerable.Range(0, cells).Where(StartsRun).Append(cells));

        bool StartsRun(int cell) => cell == 0 ? IsFree(cell) : IsFree(cell) != IsFree(cell - 1);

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
