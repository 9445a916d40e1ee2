namespace DistributedMapf.Formats;

/// <summary>
/// Tells formats apart by the first line that belongs to any. Whatever stands above that line is a title.
/// </summary>
internal static class FileKinds
{
    private static readonly string[] YamlKeys = ["map", "roadmap", "agents", "schedule", "statistics"];
    private static readonly string[] TitleLikeKeys =
        ["robots", "dimensions", "obstacles", "- name", "- start", "- goal", "- id"];

    private static readonly string[] SettingKeys =
        ["agents", "map_file", "solver", "solved", "soc", "starts", "solution", "random_problem"];

    public static FileKind Of(InputFile file) => file.Detected.Kind;

    /// <summary>What one of our JSON files says that it is; null for any other file.</summary>
    public static string? FormatOf(InputFile file) => file.Detected.Format;

    /// <summary>
    /// Whether a file opens with a bracket, and its first key is quoted. In flow-style YAML it is not.
    /// </summary>
    public static bool IsWrittenAsJson(InputFile file)
    {
        if (file.Start is not [(byte)'{' or (byte)'[', .. var rest])
            return false;
        rest = rest.TrimStart(" \t\r\n[{"u8);
        return rest.IsEmpty || "\"/}]"u8.Contains(rest[0]);
    }

    /// <summary>
    /// The lines of a text format from the first that belongs to it, without comments. The title gets a warning.
    /// </summary>
    /// <param name="file">The file.</param>
    /// <param name="mayHoldGrid">Whether to keep the lines that begin with # and could be rows of a grid.</param>
    public static List<TextLine> Body(InputFile file, bool mayHoldGrid = false)
    {
        var first = file.Detected.Line;
        Titles.WarnOfLinesAbove(file, first);
        var lines = file.Lines();
        lines.RemoveAll(line => line.Number < first || Words.AreNone(line.Text) || IsComment(line.Text));
        return lines;

        bool IsComment(string line) => line[0] == '#' && !(mayHoldGrid && GridRows.LooksLikeRow(line));
    }

    public static DetectedFormat Find(InputFile file)
    {
        if (file.Start[0] == '<')
            return new(FileKind.Xml, 1);
        var mayBeJson = IsWrittenAsJson(file) || file.Start.StartsWith("//"u8) || file.Start.StartsWith("/*"u8);
        if (mayBeJson && JsonFormatDetector.Of(file) is { } json)
            return json;

        var titles = 0;
        var comments = 0;
        DetectedFormat? commentedHeader = null;
        foreach (var (number, head) in Titles.LineStarts(file))
        {
            var isComment = head[0] == '#';
            if (isComment)
                comments++;
            if (isComment && comments > Limits.TitleLines)
                continue;
            if (BareGrid.BeginsAt(file, number, head))
                return new(FileKind.BareGrid, number);
            if (isComment)
            {
                // Some programs write a header as a comment, and some people head a column of numbers with #.
                if (commentedHeader is null && Table.IsHeader(head, RobotColumns.AreHeader))
                    commentedHeader = new(FileKind.RobotTable, number);
                continue;
            }

            var kind = OfLine(head);
            if (kind == FileKind.Unknown)
                kind = OfTitleLikeLine(file, number, head);
            if (kind == FileKind.Lacam && PibtInstance.BeginsAt(file, number))
                kind = FileKind.PibtInstance;
            if (kind != FileKind.Unknown)
                return new(kind, number);
            titles++;
            if (titles > Limits.TitleLines)
                break;
        }

        return commentedHeader ?? new(FileKind.Unknown, 0);
    }

    /// <summary>
    /// Lines such as "Robots:" and "start, goal" begin a format only if the next line does not begin another.
    /// </summary>
    private static FileKind OfTitleLikeLine(InputFile file, int number, string written)
    {
        var line = written.ToLowerInvariant();
        var next = Titles.LineStarts(file).FirstOrDefault(head => head.Number > number && head.Text[0] != '#')?.Text
            ?? "#";
        var nextKind = OfLine(next);
        if (line.StartsWith("instance=", StringComparison.Ordinal))
            return nextKind == FileKind.Lacam ? FileKind.Lacam : FileKind.Unknown;
        var hasKey = line.Split(':') is [var key, _, ..] && TitleLikeKeys.Contains(key);
        var isYaml = hasKey || line == "[" || line.TrimStart('-', ' ', '[').StartsWith('{');
        if (isYaml)
        {
            var nextFits = nextKind is FileKind.Unknown or FileKind.Yaml && !GridRows.IsRow(next);
            return nextFits ? FileKind.Yaml : FileKind.Unknown;
        }

        if (!Table.IsHeader(line, RobotColumns.AreHeader))
            return FileKind.Unknown;

        // The header of a MovingAI scenario has nine columns, of which the second names the map.
        var columns = Words.Of(line);
        if (columns.Length >= 9 && columns[1].StartsWith("map", StringComparison.Ordinal))
            return FileKind.Scenario;
        var isVersion = next.StartsWith("version", StringComparison.OrdinalIgnoreCase);
        var couldBeRow = !isVersion && nextKind is FileKind.Unknown or FileKind.CommaMap or FileKind.Scenario;
        return couldBeRow ? FileKind.RobotTable : FileKind.Unknown;
    }

    /// <summary>The format that a line begins whatever follows it; unknown if the line alone does not tell.</summary>
    private static FileKind OfLine(string written)
    {
        var line = written.ToLowerInvariant();
        if (line.TrimStart('-', ' ') is ['{', ..] && !line.StartsWith("- ", StringComparison.Ordinal))
            return FileKind.Yaml;
        if (line.Split(':', 2, StringSplitOptions.TrimEntries) is [var key, var value])
        {
            var holdsMore = value.Length == 0 || "[{#&!".Contains(value[0], StringComparison.Ordinal);
            if (YamlKeys.Contains(key.Trim('"', '\'')) && holdsMore)
                return FileKind.Yaml;
            var label = key.TrimStart('"');
            if (value.StartsWith('(') && label.StartsWith("agent", StringComparison.Ordinal))
                return FileKind.Paths;
            if (value.StartsWith('(') && Words.AsInt(label) is not null)
                return FileKind.Lacam;
        }

        if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [var setting, _] && SettingKeys.Contains(setting))
            return FileKind.Lacam;
        var words = Words.Of(line);
        return (words, Words.CountNumbers(words)) switch
        {
            (["type", "octile"], _) or (["height" or "width", _], 1) => FileKind.MovingAiMap,
            (["version", _, ..], var numbers) when numbers == words.Length - 1 => FileKind.Scenario,
            ([_], 1) => FileKind.CommaAgents,
            ([_, _], 2) => FileKind.CommaMap,
            ({ Length: >= 8 }, >= 7) => FileKind.Scenario,
            _ => IsTrackerHeader(line) ? FileKind.Tracker : FileKind.Unknown,
        };
    }

    private static bool IsTrackerHeader(string line) =>
        Table.IsHeader(line, TrackerCsv.AreHeader) && !Table.IsHeader(line, RobotColumns.AreHeader);
}
