namespace DistributedMapf.Formats;

/// <summary>What the reader of one file has skipped or assumed. Each key gets one warning, at its first line.</summary>
internal sealed class FileWarnings(string file)
{
    private readonly List<string> warnings = [];
    private readonly Dictionary<string, (string Where, int Line)> skipped = new(StringComparer.Ordinal);
    private bool hasMore;

    public IReadOnlyList<string> All =>
        hasMore
            ? [.. warnings, $"{file}: more was skipped than the limit of {Limits.Warnings} warnings can name"]
            : [.. warnings];

    public void Add(string cause, int? line = null)
    {
        if (warnings.Count == Limits.Warnings)
        {
            hasMore = true;
            return;
        }

        var warning = InputException.Locate(cause, file, line).ReplaceLineEndings(" ");
        if (!warnings.Contains(warning))
            warnings.Add(warning);
    }

    /// <param name="key">A key or a column, as it is written.</param>
    /// <param name="where">What holds it, such as "an agent".</param>
    /// <param name="line">Its line.</param>
    /// <param name="hint">What holds instead, or what to write.</param>
    public void Skip(string key, string where, int line, string? hint = null)
    {
        if (!hasMore && skipped.TryAdd(key, (where, line)))
            Add($"{InputFile.Quote(key)} in {where} was skipped{(hint is null ? "" : $"; {hint}")}", line);
    }

    /// <summary>The end of a message about a missing key: where it was skipped instead, or nothing.</summary>
    public string WhereSkipped(string key) => skipped.TryGetValue(key, out var place)
        ? $"; the one on line {place.Line} stands in {place.Where}, so move it"
        : "";
}
