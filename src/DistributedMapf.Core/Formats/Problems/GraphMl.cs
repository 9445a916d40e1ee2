namespace DistributedMapf.Formats;

/// <summary>
/// A roadmap in GraphML. Its <c>data</c> elements are the keys of a node, an edge or the graph, under the names that
/// <c>key</c> elements give them.
/// </summary>
internal sealed class GraphMl
{
    private static readonly Section Node = new("a node");
    private static readonly Section Edge = new("an edge");
    private static readonly Section Graph = new("the graph");

    private static readonly Schema Nodes = new() { Refuses = [UnsupportedFeature.ClosedPlaces] };
    private static readonly Schema TwoWay =
        SchemaWith(
            UnsupportedFeature.OneWayEdges(
                "only the attributes edgedefault and directed are read; write directed=\"true\" on such an edge"));
    private static readonly Schema OneWay =
        SchemaWith(
            UnsupportedFeature.TwoWayEdges(
                "only the attributes edgedefault and directed are read; write directed=\"false\" on such an edge"));

    private readonly InputFile file;
    private readonly ILookup<string, XmlTag> tags;
    private readonly Dictionary<string, string?> names;
    private readonly ILookup<string?, Datum> defaults;

    private GraphMl(InputFile file, ILookup<string, XmlTag> tags)
    {
        this.file = file;
        this.tags = tags;
        names = tags["key"].DistinctBy(key => key["id"] ?? "")
            .ToDictionary(key => key["id"] ?? "", key => key["attr.name"]);
        defaults = tags["default"]
            .Where(tag => tag.Parent?["attr.name"] is not null)
            .DistinctBy(tag => tag.Parent)
            .ToLookup(tag => tag.Parent?["for"], tag => new Datum(tag.Parent?["attr.name"], tag));
    }

    public static Map Read(InputFile file, ILookup<string, XmlTag> tags, XmlTag graph) =>
        new GraphMl(file, tags).Read(graph);

    private static Schema SchemaWith(UnsupportedFeature otherDirection) => new()
    {
        Refuses = [UnsupportedFeature.MovingObstacles, UnsupportedFeature.ClosedPlaces, otherDirection],
        HintFor = unknown =>
            unknown.Has("weight", "length", "cost", "dist")
                ? "an edge takes one step, or in continuous time the distance between its ends"
                : null,
    };

    private static bool IsTwoWayByDefault(XmlTag graph) => graph["edgedefault"]?.ToLowerInvariant() switch
    {
        "undirected" => true,
        "directed" or null => false,
        _ =>
            throw graph.Fault(
                $"edgedefault must be directed or undirected, not {InputFile.Quote(graph["edgedefault"])}"),
    };

    private static bool? IsDirected(XmlTag edge) => edge["directed"] is { } text
        ? Words.AsBool(text) ?? throw edge.Fault($"directed must be true or false, not {InputFile.Quote(text)}")
        : null;

    private static Point PointOf(XmlTag tag, string[] parts)
    {
        var numbers = Array.ConvertAll(parts, Words.AsDouble);
        if (numbers is [{ } x, { } y])
            return new(x, y);
        var third = numbers is [not null, not null, not null] ? "; a third coordinate is not modelled" : "";
        throw tag.Fault(
            $"coordinates must be two numbers, such as 1.5,20 or 1,5;20, "
            + $"not {InputFile.Quote(string.Join(',', parts))}{third}");
    }

    private Map Read(XmlTag graph)
    {
        var builder = new RoadmapBuilder(file);
        var isTwoWay = IsTwoWayByDefault(graph);
        CheckKeys(graph, DataOf(graph), Graph, isTwoWay ? TwoWay : OneWay);
        foreach (var node in tags["node"])
            AddVertex(builder, node);
        foreach (var edge in tags["edge"])
        {
            // Every edge takes one step, so a weight of 1 needs no warning.
            var unread = DataOf(edge).FindAll(datum => datum.Name != "weight" || Words.AsDouble(datum.Tag.Text) != 1);
            var bothWays = IsDirected(edge) is { } isDirected ? !isDirected : isTwoWay;
            CheckKeys(edge, unread, Edge, bothWays ? TwoWay : OneWay);
            builder.AddEdge(edge.Required("source"), edge.Required("target"), bothWays, edge.Line);
        }

        if (tags["data"].FirstOrDefault(tag => tag.Parent?.Name is not ("node" or "edge" or "graph")) is { } loose)
            file.Warnings.Skip("data", $"<{loose.Parent?.Name}>", loose.Line);
        return builder.Build(graph.Line);
    }

    private void AddVertex(RoadmapBuilder builder, XmlTag node)
    {
        var all = DataOf(node);
        var height = all.Find(datum => datum.Name is not null && HeightChecker.Key.IsWrittenAs(datum.Name));
        var (position, used) = PositionOf(all);
        all.RemoveAll(datum => datum == height || used.Contains(datum));
        CheckKeys(node, all, Node, Nodes);
        if (height is null)
            builder.Heights.Add(null, node.Line);
        else
            builder.Heights.Add(Words.AsDouble(height.Tag.Text), height.Tag.Line, height.Name ?? "z");
        builder.AddVertex(node.Required("id"), position, node.Line);
    }

    /// <summary>A node's position, if it has one, and the data that give it.</summary>
    private static (Point? Position, Datum[] Used) PositionOf(List<Datum> all)
    {
        if (Find("x") is { } x && Find("y") is { } y)
            return (PointOf(x.Tag, [x.Tag.Text, y.Tag.Text]), [x, y]);
        var both = Find("coords") ?? all.Find(datum => datum.Name is null && datum.Tag.Text.Length > 0);
        if (both is null)
            return (null, []);

        // A semicolon or a space between the two leaves commas free to mark decimals.
        var parts = both.Tag.Text.Split([';', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries)
            .Select(part => part.Trim(','))
            .Where(part => part.Length > 0)
            .ToArray();
        return (PointOf(both.Tag, parts.Length == 1 ? parts[0].Split(',') : parts), [both]);

        Datum? Find(string name) => all.Find(datum => name.Equals(datum.Name, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>An element's own data, and then the defaults for those that it leaves out.</summary>
    private List<Datum> DataOf(XmlTag owner)
    {
        List<Datum> own = [];
        foreach (var tag in owner.Children)
        {
            if (tag.Name == "data")
                own.Add(new(names.GetValueOrDefault(tag["key"] ?? ""), tag));
        }

        if (defaults.Count == 0)
            return own;
        ReadingCost.Take(defaults[owner.Name].Count(), ReadingCost.MarkupByte);
        return [.. own, .. defaults[owner.Name].Where(usual => !own.Exists(datum => datum.Name == usual.Name))];
    }

    /// <summary>
    /// Refuses or warns of the data that are not read, and refuses unknown attributes that give a direction.
    /// </summary>
    private void CheckKeys(XmlTag owner, List<Datum> unread, Section section, Schema schema)
    {
        var checker = new KeyChecker(file, schema, section);
        foreach (var (name, tag) in unread)
            checker.AddUnknown(UnknownKey.OfText(name ?? tag["key"] ?? "data", tag.Line, tag.Text));
        checker.Close();
        foreach (var (name, value) in owner.Attributes)
        {
            if (name is not ("id" or "source" or "target") && !Spelling.AreSame(name, "directed"))
                schema.RefuseUnsupported(file, UnknownKey.OfText(name, owner.Line, value));
        }
    }

    /// <summary>A data element, and the name of its key if that has one.</summary>
    private sealed record Datum(string? Name, XmlTag Tag);
}
