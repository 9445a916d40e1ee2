using System.Diagnostics;
using System.Text.Json;
using DistributedMapf.Formats;

namespace DistributedMapf.Silo;

/// <summary>
/// Parses the bodies of requests. All are JSON, whatever content type they state, since small clients often state none
/// or the wrong one.
/// </summary>
internal static class JsonBody
{
    /// <summary>What messages call a body, in place of a file's name.</summary>
    public const string FileName = "body";

    /// <summary>
    /// The text that this thread is parsing. The serializer gives a converter no other way to reach it.
    /// </summary>
    [ThreadStatic]
    private static ReadOnlyMemory<byte> parsing;

    /// <exception cref="InputException">
    /// The body is not such a value; the message names the line and the field.
    /// </exception>
    public static T Parse<T>(byte[] body, JsonSerializerOptions options)
    {
        parsing = ToUtf8(body);
        try
        {
            return JsonSerializer.Deserialize<T>(parsing.Span, options)
                ?? throw new InputException("the body must be a JSON object");
        }
        catch (JsonException exception)
        {
            var cause = JsonDiagnosis.Explain(parsing.Span, options.GetTypeInfo(typeof(T)), exception);
            throw new InputException(cause, FileName, (int?)exception.LineNumber + 1);
        }
        catch (NotSupportedException) when (typeof(T) == typeof(JobBody))
        {
            // With no kind, the serializer is left with the abstract type.
            throw new InputException(JobBody.KindRule, FileName);
        }
        finally
        {
            parsing = default;
        }
    }

    /// <summary>
    /// A copy of the value that a converter's reader is at, within the body that this thread is parsing. The library's
    /// way to get it first builds an index, which for a plan is eight times as large as the text.
    /// </summary>
    public static byte[] TakeValue(ref Utf8JsonReader reader)
    {
        Debug.Assert(!parsing.IsEmpty, "only a converter that Parse has called may take a value");
        var start = (int)reader.TokenStartIndex;
        reader.Skip();
        return parsing[start..(int)reader.BytesConsumed].ToArray();
    }

    /// <summary>
    /// The first few fields that <see cref="HttpJson.Lenient"/> has skipped in a small body that it parsed.
    /// </summary>
    public static List<string> UnknownFields<T>(byte[] body)
    {
        const int MostNamed = 8;
        var known = HttpJson.Lenient.GetTypeInfo(typeof(T)).Properties;
        using var document = JsonDocument.Parse(ToUtf8(body));
        var unknown = document.RootElement.EnumerateObject().Where(field => !IsKnown(field));
        return [.. unknown.Take(MostNamed).Select(field => field.Name)];

        bool IsKnown(JsonProperty field) => known.Any(property => field.NameEquals(property.Name));
    }

    /// <summary>Windows tools start a text with a byte-order mark, and some write UTF-16.</summary>
    private static ReadOnlyMemory<byte> ToUtf8(byte[] body)
    {
        var hasByteOrderMark = body is [0xEF, 0xBB, 0xBF, ..] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..];
        return hasByteOrderMark ? new InputFile(FileName, body).Content : body;
    }
}
