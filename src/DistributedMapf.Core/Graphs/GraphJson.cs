using System.Text.Json;

namespace DistributedMapf.Formats;

/// <summary>The <c>dmapf-graph</c> file; see docs/execution-graphs.md.</summary>
internal static class GraphJson
{
    public const string Format = "dmapf-graph";
    public const int Version = 1;

    public static ExecutionGraph Read(InputFile file) => new GraphJsonReader(file).Read();

    public static void Write(ExecutionGraph graph, Stream stream) =>
        JsonLines.WriteFile(stream, Format, Version, (json, lines) =>
        {
            json.WriteString("kind", graph.Kind.ToString().ToLowerInvariant());
            json.WriteString("model", graph.Model.ToString().ToLowerInvariant());
            lines.WriteList("agents", Enumerable.Range(0, graph.Routes.AgentCount), (_, agent) =>
                WriteAgent(json, graph.Routes, agent));
            lines.WriteList("edges", graph.EdgeArray, WriteEdge);
            lines.WriteList("pairs", graph.PairArray, WritePair);
        });

    private static void WriteAgent(Utf8JsonWriter json, RouteSet routes, int agent)
    {
        json.WriteStartObject();
        json.WriteString("name"u8, routes.Names[agent]);
        json.WriteStartArray("route"u8);
        foreach (var id in routes.PlacesOf(agent))
            PlanJson.WritePlace(json, routes.Places[id]);
        json.WriteEndArray();
        json.WriteStartArray("times"u8);
        foreach (var time in routes.TimesOf(agent))
            json.WriteNumberValue(time);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteEdge(Utf8JsonWriter json, GraphEdge edge)
    {
        json.WriteStartArray();
        json.WriteNumberValue(edge.From);
        json.WriteNumberValue(edge.FromIndex);
        json.WriteNumberValue(edge.To);
        json.WriteNumberValue(edge.ToIndex);
        json.WriteEndArray();
    }

    private static void WritePair(Utf8JsonWriter json, SharedRun pair)
    {
        json.WriteStartObject();
        json.WriteNumber("first"u8, pair.First);
        json.WriteNumber("firstIndex"u8, pair.FirstIndex);
        json.WriteNumber("second"u8, pair.Second);
        json.WriteNumber("secondIndex"u8, pair.SecondIndex);
        json.WriteNumber("length"u8, pair.Length);
        json.WriteBoolean("opposite"u8, pair.Opposite);
        json.WriteEndObject();
    }
}
