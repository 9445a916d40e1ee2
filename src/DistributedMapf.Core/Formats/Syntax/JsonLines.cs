using System.Buffers;
using System.Text.Json;

namespace DistributedMapf.Formats;

/// <summary>
/// Writes one of our JSON files with each item of a list on a line of its own, so that a line number in a message finds
/// it.
/// </summary>
internal sealed class JsonLines(Stream stream, Utf8JsonWriter json, ArrayBufferWriter<byte> buffer)
{
    /// <summary>Writes the format and version, and then whatever properties the callback does.</summary>
    public static void WriteFile(
        Stream stream,
        string format,
        int version,
        Action<Utf8JsonWriter, JsonLines> writeProperties)
    {
        // A writer on the stream itself would flush it to the disk before every line.
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer, new() { SkipValidation = true });
        var lines = new JsonLines(stream, json, buffer);
        json.WriteStartObject();
        json.WriteString("format"u8, format);
        json.WriteNumber("version"u8, version);
        writeProperties(json, lines);
        json.WriteEndObject();
        lines.Break("\n"u8);
    }

    /// <summary>Writes a property whose value is a list. Its items may hold such lists too.</summary>
    public void WriteList<T>(string name, IEnumerable<T> items, Action<Utf8JsonWriter, T> write)
    {
        json.WriteStartArray(name);
        var isFirst = true;
        foreach (var item in items)
        {
            Break(isFirst ? "\n"u8 : ",\n"u8);

            // The writer would put its own comma after the line break.
            json.Reset();
            write(json, item);
            isFirst = false;
        }

        Break("\n"u8);
        json.WriteEndArray();
    }

    private void Break(ReadOnlySpan<byte> separator)
    {
        json.Flush();
        stream.Write(buffer.WrittenSpan);
        stream.Write(separator);
        buffer.ResetWrittenCount();
    }
}
