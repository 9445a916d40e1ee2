using System.Text.Json;

namespace DistributedMapf.Viewer;

/// <summary>
/// All that the page shows; scene.js reads it. Plans, graphs and schedules all become <see cref="AgentRoutes"/>
/// over the points of a <see cref="Viewer.PageMap"/>, and one or more <see cref="Playback"/>s that time those routes.
/// </summary>
internal sealed record PageData(string Title, PageMap Map, AgentRoutes Routes, IReadOnlyList<Playback> Playbacks)
{
    public IReadOnlyList<Headline> Headlines { get; init; } = [];

    /// <summary>Null if nothing was checked.</summary>
    public ValidationSummary? Validation { get; init; }

    public IReadOnlyList<Milestone> History { get; init; } = [];

    /// <summary>Writes the fields that only some scenes have.</summary>
    public Action<Utf8JsonWriter>? WriteExtraFields { get; init; }

    public PageData With(SolveResult result) => this with
    {
        Headlines = [.. Headlines, Headline.Of(result)],
        History = [.. result.History, new(result.Elapsed, result.Plan?.Cost, result.LowerBound)],
    };

    public PageData With(ValidationSummary? findings) =>
        this with { Validation = findings, Headlines = [.. Headlines, Headline.Of(findings)] };

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteString("title", Title);
        json.WriteObjects("figures", Headlines, headline => headline.Write(json));
        json.WriteObject("fleet", Routes.Write);
        json.WriteObjects("playbacks", Playbacks, playback => playback.Write(json));
        json.WriteObjects("faults", Validation?.Faults ?? [], fault =>
        {
            json.WriteNumbers("agents", fault.Agents);
            json.WriteOptional("point", fault.Place is { } place ? Map.PointOf(place) : null);
            json.WriteNumber("time", fault.Time);
            json.WriteString("message", fault.Message);
        });
        json.WriteObjects("history", History, milestone =>
        {
            json.WriteSeconds("seconds", milestone.Elapsed);
            json.WriteOptional("cost", milestone.Cost);
            json.WriteNumber("bound", milestone.LowerBound);
        });
        WriteExtraFields?.Invoke(json);

        // The map comes last, since writing a fault may add a place that is off it.
        json.WriteObject("ground", Map.Write);
        json.WriteEndObject();
    }
}
