using System.CommandLine;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

/// <summary>Where a plan or graph goes, and in what form.</summary>
internal sealed class Destination
{
    private readonly string? path;
    private readonly object? format;

    public Destination(ParseResult parsed, Flag output, Choice? form = null)
    {
        (path, format) = (output.Text(parsed), form?.Value(parsed));
        if (path is null && format is not null)
            throw new InputException($"{form?.Name} needs a file to write; add -o FILE");
    }

    public PlanLabel Label { get; init; } = new();

    /// <summary>Writes whatever else tells of a search, once its plan is safe.</summary>
    public Action<SolveResult>? AfterPlan { get; init; }

    public Answer Deliver(SolveResult result, int? agents)
    {
        if (path is not null && result.Plan is { } plan)
            PlanFile.Write(plan, path, (PlanFormat?)format ?? PlanFormat.Json, Label);
        AfterPlan?.Invoke(result);
        return SolveAnswer.Of(result, agents);
    }

    public Answer Deliver(GraphResult result)
    {
        if (path is not null)
            GraphFile.Write(result.Graph, path, (GraphFormat?)format ?? (Path.GetExtension(path).ToLowerInvariant() is ".dot" or ".gv" ? GraphFormat.Dot : GraphFormat.Json));
        return GraphAnswer.Of(result);
    }
}
