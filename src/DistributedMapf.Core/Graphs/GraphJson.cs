using System.Text;
using System.Text.Json;

namespace DistributedMapf.Formats;

/// <summary>The <c>dmapf-graph</c> file; see docs/execution-graphs.md. Unknown properties are skipped.</summary>
internal static class GraphJson
{
    public const string Format = "dmapf-graph";
    public const int Version = 1;

    public static ExecutionGraph Read(InputFile file) => new GraphJsonReader(file).Read();

    /// <summary>Puts each agent, edge and pair on a line of its own, so that a line number in a message finds it.</summary>
    public static void Write(ExecutionGraph graph, Stream stream)
    {
        var (kind, model) = (graph.Kind.ToString().ToLowerInvariant(), graph.Model.ToString().ToLowerInvariant());
        stream.Write(Encoding.UTF8.GetBytes($"{{\"format\":\"{Format}\",\"version\":{Version},\"kind\":\"{kind}\",\"model\":\"{model}\",\"agents\":["));
        WriteLines(stream, graph.Routes.AgentCount, (json, agent) => WriteAgent(json, graph.Routes, agent));
        stream.Write("\n],\"edges\":["u8);
        WriteLines(stream, graph.EdgeArray.Length, (json, edge) => WriteEdge(json, graph.EdgeArray[edge]));
        stream.Write("\n],\"pairs\":["u8);
        WriteLines(stream, graph.PairArray.Length, (json, pair) => WritePair(json, graph.PairArray[pair]));
        stream.Write("\n]}\n"u8);
    }

    private static void WriteLines(Stream stream, int count, Action<Utf8JsonWriter, int> write)
    {
        // A writer on the stream itself would flush it to the disk after every line.
        var line = new System.Buffers.ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(line);
        for (var item = 0; item < count; item++)
        {
            write(json, item);
            json.Flush();
            stream.Write(item == 0 ? "\n"u8 : ",\n"u8);
            stream.Write(line.WrittenSpan);
            line.ResetWrittenCount();
            json.Reset();
        }
    }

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
