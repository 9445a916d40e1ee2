using System.Text.Json;

namespace DistributedMapf.Formats;

/// <summary>The <c>dmapf-site</c> file; see docs/delivery.md. Letter case does not matter in roles.</summary>
internal static class SiteJson
{
    private const string Format = "dmapf-site";
    private const int Version = 1;
    private static readonly string[] Roles = ["floor", "parking", "pickup", "delivery", "endpoint"];

    private static readonly Section File = new(
        "a site",
        Key.Label("format"),
        Key.Label("version"),
        Key.RequiredList("nodes") with { Mistakes = ["vertices", "points"] },
        Key.OptionalList("edges") with { Mistakes = ["links", "lanes", "arcs", "connections"] });

    private static readonly Section Node = new(
        "a node",
        Key.Required("id") with { Mistakes = ["name"] },
        Key.Required("x"),
        Key.Required("y"),
        Key.Optional("role"),
        Key.Optional("facing"),
        HeightChecker.Key);

    private static readonly Schema Schema = new(File, Node)
    {
        Refuses =
        [
            UnsupportedFeature.OneWayEdges(
                "a site's edges all lead both ways; remove it only if robots may drive them both ways"),
            UnsupportedFeature.MovingObstacles,
            UnsupportedFeature.ClosedPlaces,
        ],
        HintFor = unknown => unknown.Plain switch
        {
            "heading" or "orientation" or "theta" or "yaw" or "angle" or "direction" =>
                "to fix how an agent stands, write 'facing', in degrees clockwise from north",
            "type" or "kind" => "to say what a node is for, write 'role'",
            _ => null,
        },
    };

    public static string WordOf(NodeRole role) => Roles[(int)role];

    public static Site Read(InputFile file)
    {
        var json = JsonCursor.Open(file, Schema, Format, $"{Mention.GenerateSite} makes an example of {Format} JSON");
        var heightChecker = new HeightChecker(file);
        List<SiteNode> nodes = [];
        List<(string, string)> edges = [];
        List<int> nodeLines = [], edgeLines = [];
        json.ExpectObject(File);
        while (json.NextFileProperty(Format, Version, out var property))
        {
            switch (property)
            {
                case "nodes":
                    json.ExpectArray(property);
                    while (NextItem(ref json, nodeLines, DeliveryLimits.Nodes, "nodes"))
                        nodes.Add(ReadNode(ref json, heightChecker));
                    break;
                case "edges":
                    json.ExpectArray(property);
                    while (NextItem(ref json, edgeLines, DeliveryLimits.Edges, "edges"))
                        edges.Add(ReadEdge(ref json));
                    break;
            }
        }

        json.ExpectEnd();
        return new(nodes, edges, new(file.Name, nodeLines), new(file.Name, edgeLines))
        {
            SkippedInput = file.Warnings.All,
        };
    }

    public static void Write(Site site, Stream stream) => JsonLines.WriteFile(stream, Format, Version, (_, lines) =>
    {
        lines.WriteList("nodes", site.Nodes, WriteNode);
        lines.WriteList("edges", site.Edges, WriteEdge);
    });

    /// <summary>
    /// Moves to the next item of a list, notes its line and keeps the limit; false at the list's end.
    /// </summary>
    private static bool NextItem(ref JsonCursor json, List<int> lines, int most, string what)
    {
        if (!json.NextItem())
            return false;
        lines.Add(json.Line());
        return lines.Count <= most ? true : throw json.Fault($"the site has more than the limit of {most} {what}");
    }

    private static SiteNode ReadNode(ref JsonCursor json, HeightChecker heightChecker)
    {
        var line = json.Line();
        string? id = null;
        double? x = null, y = null, z = null, facing = null;
        var role = NodeRole.Floor;
        json.ExpectObject(Node);
        while (json.NextProperty(out var property))
        {
            // Exports write null for what they leave out.
            if (json.Token == JsonTokenType.Null)
                continue;
            switch (property)
            {
                case "id":
                    id = json.Name(property);
                    break;
                case "x":
                    x = json.Number(property);
                    break;
                case "y":
                    y = json.Number(property);
                    break;
                case "z" when json.Token == JsonTokenType.String:
                    z = Words.AsDouble(json.String(property)) ?? 0;
                    break;
                case "z":
                    z = json.Number(property);
                    break;
                case "facing":
                    facing = json.Number(property);
                    break;
                case "role":
                    role = ReadRole(ref json);
                    break;
            }
        }

        heightChecker.Check(z, line);
        if (id is null || x is null || y is null)
            throw json.Fault("a node needs an id, an x and a y");
        return new(id, x.Value, y.Value, role, facing);
    }

    private static NodeRole ReadRole(ref JsonCursor json)
    {
        var word = json.String("role");
        var index = Array.IndexOf(Roles, word.Trim().ToLowerInvariant());
        if (index < 0)
            throw json.Fault($"the role must be one of {string.Join(", ", Roles)}, not {InputFile.Quote(word)}");
        return (NodeRole)index;
    }

    private static (string From, string To) ReadEdge(ref JsonCursor json)
    {
        const string Shape =
            "an edge must be the ids of its two ends, as [\"a\", \"b\"]; its length is the distance between them";
        if (json.Token != JsonTokenType.StartArray || !json.NextItem())
            throw json.Fault(Shape);
        var from = json.Name("an edge's end");
        if (!json.NextItem())
            throw json.Fault(Shape);
        var to = json.Name("an edge's end");
        if (json.NextItem())
            throw json.Fault(Shape);
        return (from, to);
    }

    private static void WriteNode(Utf8JsonWriter json, SiteNode node)
    {
        json.WriteStartObject();
        json.WriteString("id", node.Id);
        json.WriteNumber("x", node.X);
        json.WriteNumber("y", node.Y);
        if (node.IsStation)
            json.WriteString("role", WordOf(node.Role));
        if (node.Facing is { } facing)
            json.WriteNumber("facing", facing);
        json.WriteEndObject();
    }

    private static void WriteEdge(Utf8JsonWriter json, (string From, string To) edge)
    {
        json.WriteStartArray();
        json.WriteStringValue(edge.From);
        json.WriteStringValue(edge.To);
        json.WriteEndArray();
    }
}
