namespace DistributedMapf.Formats;

/// <summary>Tells a user what a file is, where another kind is needed.</summary>
internal static class WrongFile
{
    /// <summary>What a file in one of our formats is, such as "a plan".</summary>
    public static string NameOf(string format) =>
        format == DelayJson.Format ? "a delay file" : $"a {format["dmapf-".Length..]}";

    /// <summary>The error for a file that is not what is needed. It says what the file looks like.</summary>
    /// <param name="file">The file.</param>
    /// <param name="needed">What is needed, such as "a map".</param>
    /// <param name="remedy">What to do, unless the file's own kind has a better answer.</param>
    public static InputException Fault(InputFile file, string needed, string? remedy = null)
    {
        var line = Math.Max(1, file.Detected.Line);
        if (ForeignFormats.OfText(file) is { } other)
            return file.Fault($"this looks like {other}, which is not read; {needed} is needed here", line);
        var ending = remedy is null ? "" : $"; {remedy}";
        if (IsKindConfirmed(file) && Describe(file) is { } found)
            return file.Fault($"this is {found}, not {needed}{ending}", line);
        var heads = Titles.LineStarts(file).Where(head => head.Text[0] != '#').Take(Limits.TitleLines + 2).ToList();
        var limit = heads.Count > Limits.TitleLines + 1
            ? $", and no format begins within the limit of {Limits.TitleLines} title lines"
            : "";
        return heads.Count == 0
            ? file.Fault($"this file holds only comments; {needed} is needed here", line)
            : file.Fault(
                $"this is not {needed}: it looks like {ForeignFormats.OfLines(heads)}{limit}{ending}",
                heads[0].Number);
    }

    /// <summary>
    /// A line of bare numbers is enough to choose a reader, but not to tell the user that the file is a map or a
    /// scenario. For that, the rows must fit the format too.
    /// </summary>
    private static bool IsKindConfirmed(InputFile file)
    {
        var rows = Titles.LineStarts(file)
            .Where(head => head.Number >= file.Detected.Line && head.Text[0] != '#')
            .Take(2)
            .Select(head => head.Text)
            .ToList();
        return file.Detected.Kind switch
        {
            FileKind.CommaAgents => rows is [_, var agent] && Words.Of(agent).Length == 4,
            FileKind.CommaMap => rows is [_, var cells] && GridRows.LooksLikeRow(cells),
            FileKind.Scenario =>
                rows[0].StartsWith("version", StringComparison.OrdinalIgnoreCase)
                || rows[^1].Contains(".map", StringComparison.OrdinalIgnoreCase),
            _ => true,
        };
    }

    private static string? Describe(InputFile file) => file.Detected switch
    {
        { Format: "dmapf-plan" or "dmapf-graph" or "dmapf-site" or "dmapf-schedule" or DelayJson.Format } detected =>
            NameOf(detected.Format),
        { Format: { } format } => $"a {InputFile.Quote(format)} file",
        { Kind: FileKind.MovingAiMap or FileKind.CommaMap or FileKind.BareGrid } => "a map",
        { Kind: FileKind.Scenario or FileKind.CommaAgents } => "a scenario",
        { Kind: FileKind.RobotTable } => "a table of starts and goals",
        { Kind: FileKind.PibtInstance } => "a pibt2 instance",
        { Kind: FileKind.Paths or FileKind.Lacam or FileKind.Tracker } => "a plan",
        { Kind: FileKind.Xml } => "XML",
        { Kind: FileKind.Json or FileKind.Yaml } => FileKinds.IsWrittenAsJson(file) ? "JSON of another kind" : "YAML",
        _ => null,
    };
}
