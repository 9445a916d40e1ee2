using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>
/// The YAML problems of libMultiRobotPlanning: a grid under <c>map</c> or a graph under <c>roadmap</c>, and named
/// <c>agents</c>.
/// </summary>
internal static class LibMrpProblem
{
    public static (Map Map, AgentList? Agents) ReadMap(InputFile file)
    {
        var root = YamlNode.Parse(file);
        var grid = root["map"] is { IsMapping: true } mapping ? mapping : null;
        var roadmap = root["roadmap"];
        if (grid is not null && roadmap is not null)
            throw roadmap.Fault("there is both a 'map' and a 'roadmap'; keep one");
        var given = grid ?? roadmap ?? throw NoMap(file, root);
        var schema = grid is null ? LibMrpKeys.OnRoadmap(given["undirected"]?.Bool("undirected")) : LibMrpKeys.OnGrid;
        root.CheckKeys(schema, LibMrpKeys.File);
        given.CheckKeys(schema, grid is null ? LibMrpKeys.Roadmap : LibMrpKeys.Grid);
        if (grid is null && root["map"] is { } other)
            file.Warnings.Skip("map", LibMrpKeys.File.Name, other.Line);
        var map = grid is null ? ReadRoadmap(file, given) : ReadGrid(file, given);
        return (map, LibMrpAgents.Of(file, root, map, schema));
    }

    /// <summary>
    /// The names as YAML. Agents that are known only by index become agent0, agent1 and so on, as that library expects.
    /// </summary>
    public static string[] Names(IReadOnlyList<string> names)
    {
        var prefix = names.Index().All(name => name.Item == AgentList.NameOf(name.Index)) ? "agent" : "";
        return [.. names.Select(name => YamlNode.Quote(prefix + name))];
    }

    public static void Write(Map map, IReadOnlyList<Agent> agents, TextWriter writer)
    {
        if (map.IsGrid)
            WriteGrid(map, writer);
        else
            WriteRoadmap(map, writer);
        if (agents.Count > 0)
            writer.WriteLine("agents:");
        var names = Names([.. agents.Select(agent => agent.Name)]);
        for (var agent = 0; agent < agents.Count; agent++)
        {
            writer.WriteLine(
                $"  - name: {names[agent]}\n    start: {Text(agents[agent].Start)}\n    goal: "
                + $"{Text(agents[agent].Goal)}");
        }
    }

    private static InputException NoMap(InputFile file, YamlNode root)
    {
        if (root["schedule"] is not null)
            return root.Fault("this is a plan, not a map");
        if (ForeignFormats.OfText(file) is not null)
            return WrongFile.Fault(file, "a map");
        if (root["map"] is { } map)
        {
            return map.Fault(
                "'map' must hold 'dimensions' and 'obstacles', indented below it; a file that it names is not opened, "
                + "so give that first");
        }

        foreach (var (key, value) in root.IsMapping ? root.Entries("a problem") : [])
        {
            if ((value["dimensions"] ?? value["edges"]) is not null)
            {
                return key.Fault(
                    $"{InputFile.Quote(key.Text("a key"))} is not read; "
                    + $"did you mean '{(value["edges"] is null ? "map" : "roadmap")}'?");
            }
        }

        root.CheckKeys(new(), LibMrpKeys.File);
        var listsAgents = !root.IsMapping || (root["agents"] ?? root["robots"]) is not null;
        return listsAgents && (root["dimensions"] ?? root["edges"]) is null
            ? root.Fault("this is a list of agents with no 'map' or 'roadmap'; give the map first")
            : WrongFile.Fault(
                file, "a map", "a map needs 'map' with 'dimensions' indented below it, or 'roadmap' with 'edges'");
    }

    private static string Text(Place place) => place.Name is { } name ? YamlNode.Quote(name) : place.ToString();

    private static string Text(Point point) => string.Create(CultureInfo.InvariantCulture, $" [{point.X}, {point.Y}]");

    private static Map ReadGrid(InputFile file, YamlNode grid)
    {
        var (across, down) = grid.Required("dimensions", "a map").Coordinates("dimensions", "[width, height]");
        var width = GridRows.Size(file, across.Text("width"), across.Line);
        var height = GridRows.Size(file, down.Text("height"), down.Line);
        GridRows.CheckArea(file, width, height, across.Line);
        var free = new bool[width * height];
        Array.Fill(free, true);
        var obstacles = grid["obstacles"]?.Items("obstacles") ?? [];
        foreach (var obstacle in obstacles)
        {
            var cell = obstacle.Cell("an obstacle");
            if (!IsInside(cell))
            {
                var swapped = obstacles.All(other => IsInside(AgentList.Transposed(other.Cell("an obstacle"))));
                throw obstacle.Fault(
                    $"the obstacle {cell} is outside the map of width {width} and height "
                    + $"{height}{(swapped ? $"; {AgentList.Swapped}" : "")}");
            }

            free[(cell.Y * width) + cell.X] = false;
        }

        return Map.Grid(width, height, free);

        bool IsInside(Place cell) => (uint)cell.X < (uint)width && (uint)cell.Y < (uint)height;
    }

    private static Map ReadRoadmap(InputFile file, YamlNode roadmap)
    {
        if (roadmap["conflicts"] is { } conflicts
            && conflicts.Items("conflicts").Any(list => list.Items("an edge's conflicts").Count > 0))
        {
            throw conflicts.Fault(
                $"'conflicts' between edges are not supported; remove them, "
                + $"and use {Mention.Radius} with the vertices' positions to keep agents apart");
        }

        var undirected = roadmap.Required("undirected", "a roadmap").Bool("undirected");
        var builder = new RoadmapBuilder(file);
        foreach (var (name, position) in roadmap["vertices"]?.Entries("vertices") ?? [])
            builder.AddVertex(name.Text("a vertex's name"), PositionOf(file, position, builder.Heights), name.Line);

        HashSet<string> loops = new(StringComparer.Ordinal);
        foreach (var edge in roadmap.Required("edges", "a roadmap").Items("edges"))
        {
            var (source, target) = edge.Pair("an edge", "[from, to]");
            string[] ends = [source.Text("a vertex's name"), target.Text("a vertex's name")];
            foreach (var end in ends.Where(end => !builder.Has(end)))
                builder.AddVertex(end, null, edge.Line);
            builder.AddEdge(ends[0], ends[1], undirected, edge.Line);
            if (ends[0] == ends[1])
                loops.Add(ends[0]);
        }

        var map = builder.Build(roadmap.Line);
        var waits = roadmap["allow_wait_actions"];
        if (waits is not null && !waits.Bool("allow_wait_actions") && loops.Count < map.PlaceCount)
        {
            throw waits.Fault(
                "'allow_wait_actions: false' is not supported unless every vertex has an edge to itself: "
                + "here agents may wait anywhere");
        }

        return map;
    }

    private static Point? PositionOf(InputFile file, YamlNode position, HeightChecker heightChecker)
    {
        if (position.IsScalar)
        {
            if (!position.IsBlank)
                file.Warnings.Skip("position", "'vertices'", position.Line, "write it as [x, y]");
            return null;
        }

        var numbers = position.IsMapping ? [] : position.Items("a position");
        if (numbers.Count is not (2 or 3))
            throw position.Fault("a position must be [x, y]");
        heightChecker.Add(numbers.Count == 3 ? numbers[2].AsDouble("z") : null, position.Line);
        return new(numbers[0].AsDouble("x"), numbers[1].AsDouble("y"));
    }

    private static void WriteGrid(Map map, TextWriter writer)
    {
        var emptyList = map.PlaceCount == map.Width * map.Height ? " []" : "";
        writer.WriteLine($"map:\n  dimensions: {new Place(map.Width, map.Height)}\n  obstacles:{emptyList}");
        for (var cell = 0; cell < map.Width * map.Height; cell++)
        {
            var place = new Place(cell % map.Width, cell / map.Width);
            if (!map.IsFree(place))
                writer.WriteLine($"    - {place}");
        }
    }

    private static void WriteRoadmap(Map map, TextWriter writer)
    {
        writer.WriteLine("roadmap:\n  undirected: False\n  allow_wait_actions: True\n  vertices:");
        for (var vertex = 0; vertex < map.PlaceCount; vertex++)
        {
            var position = map.HasPositions ? Text(map.PositionOf(vertex)) : "";
            writer.WriteLine($"    {Text(map.PlaceOf(vertex))}:{position}");
        }

        writer.WriteLine("  edges:");
        for (var vertex = 0; vertex < map.PlaceCount; vertex++)
        {
            foreach (var next in map.Successors[vertex])
                writer.WriteLine($"    - [{Text(map.PlaceOf(vertex))}, {Text(map.PlaceOf(next))}]");
        }
    }
}
