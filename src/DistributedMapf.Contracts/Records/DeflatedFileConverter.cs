using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using DistributedMapf.Formats;

namespace DistributedMapf.Contracts;

/// <summary>
/// Writes a value as its file, deflated, so that a silo reads it with the same checks and limits as a file on disk.
/// Its origin goes along, so that a fault found on a silo still names the user's file and line.
/// </summary>
internal abstract class DeflatedFileConverter<T> : JsonConverter<T>
    where T : class
{
    private const int BufferBytes = 1 << 16;

    /// <summary>
    /// The values are immutable, and a pipeline writes each several times: for the next stage, in checkpoints and in
    /// results.
    /// </summary>
    private readonly ConditionalWeakTable<T, byte[]> deflatedFiles = [];

    public sealed override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var stored = JsonSerializer.Deserialize<StoredFile>(ref reader, options)
            ?? throw new JsonException("a file is missing");
        return ReadFile(new InputFile("the request", Inflate(stored.Deflated)), stored.Origin);
    }

    public sealed override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
    {
        var deflated = deflatedFiles.GetValue(value, Deflate);
        JsonSerializer.Serialize(writer, new StoredFile(deflated, OriginOf(value)), options);
    }

    /// <summary>An origin is of use only if it has a line for each agent.</summary>
    protected static Origin? IfFits(Origin? origin, int agents) => origin?.Lines.Count == agents ? origin : null;

    protected abstract T ReadFile(InputFile file, Origin? origin);

    protected abstract void WriteFile(T value, Stream stream);

    /// <summary>Null for a value whose faults are all found before it is sent.</summary>
    protected virtual Origin? OriginOf(T value) => null;

    /// <summary>Measures first, so that no memory is taken for a file that turns out too large.</summary>
    private static byte[] Inflate(byte[] deflated)
    {
        try
        {
            var bytes = new byte[InflatedLength(deflated)];
            using var stream = OpenInflated(deflated);
            stream.ReadExactly(bytes);
            return bytes;
        }
        catch (InvalidDataException exception)
        {
            throw new JsonException(exception.Message);
        }
    }

    private static long InflatedLength(byte[] deflated)
    {
        using var stream = OpenInflated(deflated);
        var buffer = new byte[BufferBytes];
        var length = 0L;
        while (true)
        {
            var count = stream.Read(buffer);
            if (count == 0)
                return length;
            ReadingCost.Take(count, bytesEach: 1);
            length += count;
            if (length > Limits.FileBytes)
            {
                throw new InputException(
                    $"a file in the record is larger than the limit of {Limits.FileBytes >> 20} MiB");
            }
        }
    }

    private static DeflateStream OpenInflated(byte[] deflated) =>
        new(new MemoryStream(deflated), CompressionMode.Decompress);

    private byte[] Deflate(T value)
    {
        using var deflated = new MemoryStream();
        using (var stream = new BufferedStream(new DeflateStream(deflated, CompressionLevel.Fastest), BufferBytes))
            WriteFile(value, stream);
        return deflated.ToArray();
    }

    private sealed record StoredFile(byte[] Deflated, Origin? Origin);
}

internal sealed class PlanConverter : DeflatedFileConverter<Plan>
{
    protected override Plan ReadFile(InputFile file, Origin? origin)
    {
        var plan = PlanJson.Read(file);
        origin = IfFits(origin, plan.Names.Count);
        return new([.. plan.Names], plan.Paths, plan.Places, plan.AtGoal, origin, plan.Timing);
    }

    protected override void WriteFile(Plan value, Stream stream) => PlanJson.Write(value, stream);

    protected override Origin? OriginOf(Plan value) => value.Origin;
}

internal sealed class GraphConverter : DeflatedFileConverter<ExecutionGraph>
{
    protected override ExecutionGraph ReadFile(InputFile file, Origin? origin)
    {
        var graph = GraphJson.Read(file);
        origin = IfFits(origin, graph.Names.Count);
        return new(graph.Kind, graph.Model, graph.Routes, graph.EdgeArray, graph.PairArray, origin);
    }

    protected override void WriteFile(ExecutionGraph value, Stream stream) => GraphJson.Write(value, stream);

    protected override Origin? OriginOf(ExecutionGraph value) => value.Origin;
}

internal sealed class DelaysConverter : DeflatedFileConverter<RecordedDelays>
{
    protected override RecordedDelays ReadFile(InputFile file, Origin? origin) => new(DelayJson.Read(file).Steps);

    protected override void WriteFile(RecordedDelays value, Stream stream) => DelayJson.Write(value, stream);
}

internal sealed class SiteConverter : DeflatedFileConverter<Site>
{
    protected override Site ReadFile(InputFile file, Origin? origin) => SiteJson.Read(file);

    protected override void WriteFile(Site value, Stream stream) => SiteJson.Write(value, stream);
}

internal sealed class ScheduleConverter : DeflatedFileConverter<Schedule>
{
    protected override Schedule ReadFile(InputFile file, Origin? origin) => ScheduleJson.Read(file);

    protected override void WriteFile(Schedule value, Stream stream) => ScheduleJson.Write(value, stream);
}
