using System.Text;

namespace DistributedMapf.Formats;

internal enum FileKind
{
    Unknown,
    MovingAiMap,
    CommaMap,
    Scenario,
    CommaAgents,
    Xml,
    Yaml,
    Json,
    Paths,
    Lacam,
    Tracker,
}

/// <summary>Tells formats apart by the first line that belongs to any. Whatever stands above that line is a title.</summary>
internal static class FileKinds
{
    private const int MostTitleLines = 100;
    private const int HeadLength = 1000;

    public static FileKind Of(InputFile file) => Find(file).Kind;

    /// <summary>What one of our JSON files says that it is; null for any other file.</summary>
    public static string? FormatOf(InputFile file)
    {
        if (Of(file) != FileKind.Json)
            return null;
        for (var json = new JsonCursor(file); json.NextProperty(out var property); json.Skip())
        {
            if (property == "format")
                return json.String(property).ToLowerInvariant();
        }

        return null;
    }

    /// <summary>The lines of a text format, from the first that belongs to it.</summary>
    public static List<TextLine> Body(InputFile file)
    {
        var (first, lines) = (Find(file).Line, file.Lines());
        lines.RemoveAll(line => line.Number < first || line.Text[0] == '#' || Words.AreNone(line.Text));
        return lines;
    }

    /// <summary>The error for a file of one kind where another is needed.</summary>
    public static InputException Misplaced(InputFile file, string needed)
    {
        var (kind, line) = Find(file);
        var found = kind switch
        {
            FileKind.MovingAiMap or FileKind.CommaMap => "a map",
            FileKind.Scenario or FileKind.CommaAgents => "a scenario",
            FileKind.Paths or FileKind.Lacam or FileKind.Tracker => "a plan",
            _ => kind.ToString().ToUpperInvariant(),
        };
        return file.Fault($"this is {found}, not {needed}", line);
    }

    public static (FileKind Kind, int Line) Find(InputFile file)
    {
        if (file.Start[0] is (byte)'{' or (byte)'<' && file.Start is var start)
            return (start[0] == '{' ? FileKind.Json : FileKind.Xml, 1);
        var rest = file.Content.Span;
        for (int number = 1, titles = 0; !rest.IsEmpty && titles <= MostTitleLines; number++)
        {
            var end = rest.IndexOfAny((byte)'\r', (byte)'\n') is >= 0 and var found ? found : rest.Length;
            var head = Encoding.UTF8.GetString(rest[..Math.Min(end, HeadLength)]).Trim().ToLowerInvariant();
            rest = rest[Math.Min(rest.Length, end + (rest[end..].StartsWith("\r\n"u8) ? 2 : 1))..];
            if (head.Length == 0 || head[0] == '#')
                continue;
            titles++;
            if (OfLine(head) is not FileKind.Unknown and var kind)
                return (kind, number);
        }

        return (FileKind.Unknown, 0);
    }

    private static FileKind OfLine(string line)
    {
        if (line[0] == '{')
            return FileKind.Json;
        if (line.Split(':', 2, StringSplitOptions.TrimEntries) is [var key, var value])
        {
            if (key is "map" or "roadmap" or "agents" or "schedule" or "statistics" && (value.Length == 0 || "[{#&!".Contains(value[0], StringComparison.Ordinal)))
                return FileKind.Yaml;
            if (value.StartsWith('(') && key.TrimStart('"') is var label && (label.StartsWith("agent", StringComparison.Ordinal) || Words.Whole(label) is not null))
                return label[0] == 'a' ? FileKind.Paths : FileKind.Lacam;
        }

        if (line.Split('=', 2, StringSplitOptions.TrimEntries) is ["agents" or "map_file" or "solver" or "solved" or "soc" or "starts" or "solution", _])
            return FileKind.Lacam;
        var words = Words.Of(line);
        return (words, Words.CountNumbers(words)) switch
        {
            (["type", "octile"], _) or (["height" or "width", _], 1) => FileKind.MovingAiMap,
            (["version", _, ..], var numbers) when numbers == words.Length - 1 => FileKind.Scenario,
            ([_], 1) => FileKind.CommaAgents,
            ([_, _], 2) => FileKind.CommaMap,
            ({ Length: >= 8 }, >= 7) => FileKind.Scenario,
            _ => TrackerCsv.IsHeader(line) ? FileKind.Tracker : FileKind.Unknown,
        };
    }
}
