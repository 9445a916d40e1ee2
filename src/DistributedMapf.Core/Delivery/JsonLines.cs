using System.Buffers;
using System.Text.Json;

namespace DistributedMapf.Formats;

/// <summary>Writes JSON with each item of a list on a line of its own, so that a line number in a message finds it.</summary>
internal sealed class JsonLines : IDisposable
{
    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly Utf8JsonWriter json;
    private readonly Stream stream;

    public JsonLines(Stream stream) => (this.stream, json) = (stream, new(buffer, new() { SkipValidation = true }));

    /// <summary>Writes any piece of JSON, closed or not.</summary>
    public void Write<T>(T value, Action<Utf8JsonWriter, T> write)
    {
        write(json, value);
        json.Flush();
        stream.Write(buffer.WrittenSpan);
        buffer.ResetWrittenCount();
        json.Reset();
    }

    /// <summary>Writes the items of an array that is already open, and closes it.</summary>
    public void WriteItems<T>(IEnumerable<T> items, Action<T> write)
    {
        var first = true;
        foreach (var item in items)
        {
            stream.Write(first ? "\n"u8 : ",\n"u8);
            write(item);
            first = false;
        }

        stream.Write("\n]"u8);
    }

    public void Dispose() => json.Dispose();
}
