using System.Text;
using System.Text.Json;

namespace DistributedMapf.Formats;

/// <summary>
/// Tells our own JSON files from maps, robots and schedules that are written as JSON. It reads no further than it must.
/// </summary>
internal static class JsonFormatDetector
{
    private const int AgentDepth = 3;

    /// <summary>Null if the file is no JSON from its start. Later damage is for its reader to report.</summary>
    public static DetectedFormat? Of(InputFile file)
    {
        var reader = new Utf8JsonReader(file.Content.Span, JsonCursor.Options);
        var kind = FileKind.Unknown;
        try
        {
            reader.Read();
            if (reader.TokenType != JsonTokenType.StartObject)
                return reader.TokenType == JsonTokenType.StartArray ? new(FileKind.Yaml, 1) : null;
            kind = FileKind.Json;
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                var key = LowerCaseText(ref reader);
                reader.Read();
                var isFormat = key == "format" && reader.TokenType == JsonTokenType.String;
                if (isFormat && LowerCaseText(ref reader).StartsWith("dmapf", StringComparison.Ordinal))
                    return OwnFile(file, reader);
                if (IsOfAProblem(key, reader))
                    kind = FileKind.Yaml;
                if (key == "agents" && FirstAgentHas(reader, "path", "route", "actions"))
                    return MoveToFormat(ref reader) ? OwnFile(file, reader) : new(FileKind.Json, 1);
                reader.Skip();
            }
        }
        catch (JsonException)
        {
            // What has been seen so far decides.
        }

        return kind == FileKind.Unknown ? null : new(kind, 1);
    }

    private static bool IsOfAProblem(string key, Utf8JsonReader value) => key switch
    {
        "map" or "roadmap" or "schedule" => value.TokenType == JsonTokenType.StartObject,
        "agents" or "robots" => FirstAgentHas(value, "start", "goal"),
        _ => false,
    };

    /// <summary>Looks ahead on a copy of the reader, which rests on a list of agents.</summary>
    private static bool FirstAgentHas(Utf8JsonReader list, params ReadOnlySpan<string> keys)
    {
        if (list.TokenType != JsonTokenType.StartArray || !list.Read() || list.TokenType != JsonTokenType.StartObject)
            return false;
        while (list.Read() && list.CurrentDepth == AgentDepth)
        {
            if (keys.Contains(LowerCaseText(ref list)))
                return true;
            list.Skip();
        }

        return false;
    }

    /// <summary>Keys may be sorted, so that the format follows the agents.</summary>
    private static bool MoveToFormat(ref Utf8JsonReader reader)
    {
        reader.Skip();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var key = LowerCaseText(ref reader);
            reader.Read();
            if (key == "format" && reader.TokenType == JsonTokenType.String)
                return true;
            reader.Skip();
        }

        return false;
    }

    /// <summary>One of our own files, whose format is the string on which the reader rests.</summary>
    private static DetectedFormat OwnFile(InputFile file, Utf8JsonReader format)
    {
        var line = file.Content.Span[..(int)format.TokenStartIndex].Count((byte)'\n') + 1;
        return new(FileKind.Json, line, LowerCaseText(ref format));
    }

    private static string LowerCaseText(ref Utf8JsonReader reader) =>
        Encoding.UTF8.GetString(reader.ValueSpan).ToLowerInvariant();
}
