using System.CommandLine;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

/// <summary>Where a plan or graph goes, and in what form.</summary>
internal sealed class Destination
{
    private readonly string? path;
    private readonly object? format;
    private readonly string? formatFlag;

    public Destination(ParseResult parsed, Flag output, Choice? form = null)
    {
        path = output.Text(parsed);
        format = form?.Value(parsed);
        formatFlag = form?.Name;
        if (path is null && format is not null)
            throw new InputException($"{form?.Name} needs a file to write; add -o FILE");
    }

    public PlanSources Sources { get; init; } = new();

    /// <summary>
    /// Writes a search's other files, and names them. It runs after the plan is written, so it cannot lose that.
    /// </summary>
    public Func<SolveResult, IEnumerable<string>>? AfterPlan { get; init; }

    private PlanFormat PlanFormat => (PlanFormat?)format ?? PlanFormat.Json;

    private GraphFormat GraphFormat =>
        (GraphFormat?)format
        ?? (Path.GetExtension(path)?.ToLowerInvariant() is ".dot" or ".gv" ? GraphFormat.Dot : GraphFormat.Json);

    /// <summary>
    /// Warns if the name promises another format than the plan gets. Call it before a long search too.
    /// </summary>
    public void CheckPlanName()
    {
        FileEndings.Check(path, FileEndings.ContentOf(PlanFormat), formatFlag is null ? null : FlagFor);

        string? FlagFor(string content) => Enum.GetValues<PlanFormat>()
            .Where(other => FileEndings.ContentOf(other) == content)
            .Select(other => $"{formatFlag} {Choice.WordFor(other.ToString())}")
            .FirstOrDefault();
    }

    public Answer Write(SolveResult result, int? agents)
    {
        List<string> files = [];
        if (path is not null && result.Plan is { } plan)
        {
            CheckPlanName();
            PlanFile.Write(plan, path, PlanFormat, Sources);
            files.Add(path);
        }

        Warnings.Say(result.Plan?.Warnings ?? []);
        files.AddRange(AfterPlan?.Invoke(result) ?? []);
        return SolveAnswer.Of(result, agents).Wrote(files);
    }

    public Answer Write(GraphResult result)
    {
        FileEndings.Check(path, GraphFormat == GraphFormat.Dot ? FileEndings.Dot : FileEndings.Json);
        if (path is not null)
            GraphFile.Write(result.Graph, path, GraphFormat);
        return GraphAnswer.Of(result).Wrote(path is null ? [] : [path]);
    }
}
