namespace DistributedMapf.Cli;

/// <summary>Warns where the ending of an output's name promises another format than it gets.</summary>
internal static class FileEndings
{
    public const string Json = "JSON";
    public const string Yaml = "YAML";
    public const string Csv = "CSV";
    public const string Html = "HTML";
    public const string Dot = "Graphviz DOT";
    public const string MovingAi = "MovingAI text";

    public static string ContentOf(PlanFormat format) => format switch
    {
        PlanFormat.Json => Json,
        PlanFormat.LibMrp => Yaml,
        PlanFormat.Tracker => Csv,
        _ => $"{format.Word()} text",
    };

    /// <param name="path">The output; null if there is none.</param>
    /// <param name="content">What is written to it.</param>
    /// <param name="flagFor">The flag that would write a promised format, or null.</param>
    public static void Check(string? path, string content, Func<string, string?>? flagFor = null)
    {
        if (PromiseOf(path) is not { } promised || promised == content)
            return;
        var remedy = flagFor?.Invoke(promised) is { } flag ? $"; for {promised}, add {flag}" : "";
        Warnings.Say($"{path}: this file gets {content}, though its name says {promised}{remedy}");
    }

    private static string? PromiseOf(string? path) => Path.GetExtension(path)?.ToLowerInvariant() switch
    {
        ".json" => Json,
        ".yaml" or ".yml" => Yaml,
        ".csv" => Csv,
        ".html" or ".htm" => Html,
        ".dot" or ".gv" => Dot,
        ".map" or ".scen" => MovingAi,
        ".paths" => ContentOf(PlanFormat.Paths),
        ".xml" or ".graphml" => "XML",
        ".xlsx" or ".xls" or ".ods" => "a workbook",
        ".png" or ".svg" or ".pdf" or ".gif" or ".mp4" => "a picture",
        _ => null,
    };
}
