using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;
using DistributedMapf.Formats;

namespace DistributedMapf.Contracts;

/// <summary>
/// Writes a value as its file, deflated, so that a silo reads it with the same checks and limits as a file on disk.
/// Its origin goes along, so that a fault found on a silo still names the user's file and line.
/// </summary>
internal abstract class FileConverter<T> : JsonConverter<T>
{
    private const int BufferBytes = 1 << 16;

    public sealed override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var form = JsonSerializer.Deserialize<Form>(ref reader, options) ?? throw new JsonException("a file is missing");
        return Read(new InputFile("the request", Inflate(form.Deflated)), agents => form.Origin?.Lines.Count == agents ? form.Origin : null);
    }

    public sealed override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
    {
        using var deflated = new MemoryStream();
        using (var stream = new BufferedStream(new DeflateStream(deflated, CompressionLevel.Fastest), BufferBytes))
            Write(value, stream);
        JsonSerializer.Serialize(writer, new Form(deflated.ToArray(), OriginOf(value)), options);
    }

    protected abstract T Read(InputFile file, Func<int, Origin?> originForAgents);

    protected abstract void Write(T value, Stream stream);

    protected abstract Origin? OriginOf(T value);

    /// <summary>Measures first, so that no memory is taken for a file that turns out too large.</summary>
    private static byte[] Inflate(byte[] deflated)
    {
        try
        {
            var (buffer, length) = (new byte[BufferBytes], 0L);
            using (var measured = Open())
            {
                for (int count; (count = measured.Read(buffer)) > 0;)
                {
                    ReadingCost.Take(count, bytesEach: 1);
                    if ((length += count) > Limits.FileBytes)
                        throw new InputException($"a file in the record is larger than the limit of {Limits.FileBytes >> 20} MiB");
                }
            }

            var bytes = new byte[length];
            using var stream = Open();
            stream.ReadExactly(bytes);
            return bytes;
        }
        catch (InvalidDataException exception)
        {
            throw new JsonException(exception.Message);
        }

        DeflateStream Open() => new(new MemoryStream(deflated), CompressionMode.Decompress);
    }

    private sealed record Form(byte[] Deflated, Origin? Origin);
}

internal sealed class PlanConverter : FileConverter<Plan>
{
    protected override Plan Read(InputFile file, Func<int, Origin?> originForAgents)
    {
        var plan = PlanJson.Read(file);
        return new([.. plan.Names], plan.Paths, plan.Places, plan.AtGoal, originForAgents(plan.Names.Count), plan.Timing);
    }

    protected override void Write(Plan value, Stream stream) => PlanJson.Write(value, stream);

    protected override Origin? OriginOf(Plan value) => value.Origin;
}

internal sealed class GraphConverter : FileConverter<ExecutionGraph>
{
    protected override ExecutionGraph Read(InputFile file, Func<int, Origin?> originForAgents)
    {
        var graph = GraphJson.Read(file);
        return new(graph.Kind, graph.Model, graph.Routes, graph.EdgeArray, graph.PairArray, originForAgents(graph.Names.Count));
    }

    protected override void Write(ExecutionGraph value, Stream stream) => GraphJson.Write(value, stream);

    protected override Origin? OriginOf(ExecutionGraph value) => value.Origin;
}
