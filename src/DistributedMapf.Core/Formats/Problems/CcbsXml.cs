namespace DistributedMapf.Formats;

/// <summary>The files of Continuous-CBS: a grid of <c>row</c> elements or a GraphML roadmap, and <c>agent</c> elements. There, i is the row.</summary>
internal static class CcbsXml
{
    public static Map ReadMap(InputFile file, ILookup<string, XmlTag> tags) =>
        tags["graph"].FirstOrDefault() is { } graph ? ReadRoadmap(file, tags, graph)
        : tags["grid"].FirstOrDefault() is { } grid ? ReadGrid(file, tags, grid)
        : throw file.Fault(tags.Contains("agent") ? "this is a scenario, not a map; give the map first" : "an XML map needs a <grid> of rows, or a GraphML <graph>", 1);

    /// <summary>Null if the file has none.</summary>
    public static AgentList? ReadAgents(InputFile file, ILookup<string, XmlTag> tags, Map map)
    {
        var agents = tags["agent"].ToList();
        return agents.Count == 0 ? null : new(file, agents.ConvertAll(agent => agent.Line), index => new(AgentList.NameOf(index), PlaceOf(agents[index], "start"), PlaceOf(agents[index], "goal")));

        Place PlaceOf(XmlTag agent, string end) => map.IsGrid ? new(agent.Whole($"{end}_j"), agent.Whole($"{end}_i"))
            : agent.Whole($"{end}_id") is var vertex && (uint)vertex < (uint)map.PlaceCount ? map.PlaceOf(vertex)
            : throw agent.Fault($"{end}_id counts the roadmap's vertices from 0, so it must be below {map.PlaceCount}, not {vertex}");
    }

    private static Map ReadGrid(InputFile file, ILookup<string, XmlTag> tags, XmlTag grid)
    {
        var rows = tags["row"].Select(row => new TextLine(row.Line, row.Text.ReplaceLineEndings(" "))).ToList();
        if (rows.Count == 0)
            throw grid.Fault("the grid has no <row>");
        return GridRows.Read(file, Size("width") ?? Math.Max(1, Words.Of(rows[0].Text).Sum(word => word.Length)), Size("height") ?? rows.Count, grid.Line, rows);

        int? Size(string name) => tags[name].FirstOrDefault() is { } tag ? GridRows.Size(file, tag.Text, tag.Line) : grid[name] is { } text ? GridRows.Size(file, text, grid.Line) : null;
    }

    private static Map ReadRoadmap(InputFile file, ILookup<string, XmlTag> tags, XmlTag graph)
    {
        var meanings = tags["key"].ToLookup(key => key["id"], key => key["attr.name"]?.ToLowerInvariant());
        var data = tags["data"].ToLookup(tag => tag.Parent);
        var builder = new RoadmapBuilder(file);
        foreach (var node in tags["node"])
            builder.AddVertex(node.Required("id"), PositionOf(node), node.Line);
        var undirected = "undirected".Equals(graph["edgedefault"], StringComparison.OrdinalIgnoreCase);
        foreach (var edge in tags["edge"])
            builder.AddEdge(edge.Required("source"), edge.Required("target"), edge["directed"]?.Equals("false", StringComparison.OrdinalIgnoreCase) ?? undirected, edge.Line);
        return builder.Build(graph.Line);

        XmlTag? Datum(XmlTag node, string? meaning) => data[node].FirstOrDefault(tag => meanings[tag["key"]].FirstOrDefault() == meaning);

        Point? PositionOf(XmlTag node)
        {
            if (Datum(node, "x") is { } x && Datum(node, "y") is { } y)
                return PointOf(x, [x.Text, y.Text]);
            if ((Datum(node, "coords") ?? Datum(node, null)) is not { } both)
                return null;

            // A semicolon or a space between the two leaves commas free to mark decimals.
            var parts = both.Text.Split([';', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Select(part => part.Trim(',')).Where(part => part.Length > 0).ToArray();
            return PointOf(both, parts.Length == 1 ? parts[0].Split(',') : parts);
        }
    }

    private static Point PointOf(XmlTag tag, string[] parts) => Array.ConvertAll(parts, Words.Real) is [{ } x, { } y]
        ? new(x, y)
        : throw tag.Fault($"coordinates must be two numbers, such as 1.5,20 or 1,5;20, not {InputFile.Quote(string.Join(',', parts))}");
}
