namespace DistributedMapf.Formats;

/// <summary>
/// The files of Continuous-CBS and AA-SIPP: a grid of <c>row</c> elements or a GraphML roadmap, and <c>agent</c>
/// elements. In the first, i is the row; the second has x and y.
/// </summary>
internal static class CcbsXml
{
    public static string[] PlaceAttributes { get; } =
        ["start_i", "start_j", "start.x", "start.y", "start_id", "goal_i", "goal_j", "goal.x", "goal.y", "goal_id"];

    public static (Map Map, AgentList? Agents) ReadMap(InputFile file)
    {
        var (root, tags) = XmlTag.Parse(file);
        var maps = tags.Contains("graph")
            ? tags["graph"].Where(graph => graph.Parent?.Name != "node").ToList()
            : [.. tags["grid"]];
        if (maps.Count == 0)
        {
            throw tags.Contains("agent")
                ? file.Fault("this is a scenario, not a map; give the map first", 1)
                : WrongFile.Fault(file, "a map", "an XML map needs a <grid> of rows, or a GraphML <graph>");
        }

        if (maps.Count > 1)
            throw maps[1].Fault($"a second <{maps[1].Name}> begins here; keep one to a file");
        var isGrid = maps[0].Name == "grid";
        XmlKeys.CheckKeys(file, root, isGrid, holdsMap: true);
        var map = isGrid ? ReadGrid(file, tags, maps[0]) : GraphMl.Read(file, tags, maps[0]);
        return (map, AgentsOf(file, tags, map));
    }

    public static AgentList ReadAgents(InputFile file, Map map)
    {
        var (root, tags) = XmlTag.Parse(file);
        if (!tags.Contains("agent") && (tags.Contains("grid") || tags.Contains("graph")))
            throw file.Fault("this is a map, not a scenario: it has no <agent>", 1);
        XmlKeys.CheckKeys(file, root, map.IsGrid, holdsMap: false);
        return AgentsOf(file, tags, map) ?? throw WrongFile.Fault(file, "a scenario", "it has no <agent>");
    }

    /// <summary>Null if the file has none.</summary>
    private static AgentList? AgentsOf(InputFile file, ILookup<string, XmlTag> tags, Map map)
    {
        var agents = tags["agent"].ToList();
        if (agents.Count == 0)
            return null;
        if (tags["agents"].FirstOrDefault(StatesAnotherCount) is { } miscounted)
        {
            file.Warnings.Skip(
                "number", "<agents>", miscounted.Line, $"the file lists {Prose.Count(agents.Count, "agent")}");
        }

        return new(file, agents.ConvertAll(agent => agent.Line), index =>
        {
            var agent = agents[index];
            if (agent["id"] is { } id && id != AgentList.NameOf(index))
                file.Warnings.Skip("id", "<agent>", agent.Line, "agents are named by their order, from 0");
            return new(AgentList.NameOf(index), PlaceOf(agent, "start"), PlaceOf(agent, "goal"));
        });

        bool StatesAnotherCount(XmlTag list) => list["number"] is { } stated && Words.AsInt(stated) != agents.Count;

        Place PlaceOf(XmlTag agent, string end)
        {
            string[] given =
            [
                .. PlaceAttributes.Where(name =>
                    name.StartsWith(end, StringComparison.Ordinal) && agent[name] is not null),
            ];
            string[] indices = [$"{end}_j", $"{end}_i"];
            string[] axes = [$"{end}.x", $"{end}.y"];
            var usesAxes = axes.Any(given.Contains) && !indices.Any(given.Contains);
            var ofGrid = usesAxes ? axes : indices;
            var read = map.IsGrid ? ofGrid : [$"{end}_id"];
            var numbers = Array.ConvertAll(read, agent.AsInt);
            foreach (var other in given.Except(read))
                file.Warnings.Skip(other, "<agent>", agent.Line);
            if (map.IsGrid)
                return new(numbers[0], numbers[1]);
            if ((uint)numbers[0] < (uint)map.PlaceCount)
                return map.PlaceOf(numbers[0]);
            throw agent.Fault(
                $"{end}_id counts the roadmap's vertices from 0, so it must be below {map.PlaceCount}, "
                + $"not {numbers[0]}");
        }
    }

    private static Map ReadGrid(InputFile file, ILookup<string, XmlTag> tags, XmlTag grid)
    {
        var rows = tags["row"].Select(row => new TextLine(row.Line, row.Text.ReplaceLineEndings(" "))).ToList();
        if (rows.Count == 0)
            throw grid.Fault("the grid has no <row>");
        var width = Size("width") ?? Math.Max(1, GridRows.CellsOf(rows[0].Text).Length);
        var height = Size("height") ?? rows.Count;
        return GridRows.Read(file, width, height, grid.Line, rows);

        // A size is an element of its own, or an attribute of the grid.
        int? Size(string name)
        {
            if (tags[name].FirstOrDefault() is { } tag)
                return GridRows.Size(file, tag.Text, tag.Line);
            return grid[name] is { } text ? GridRows.Size(file, text, grid.Line) : null;
        }
    }
}
