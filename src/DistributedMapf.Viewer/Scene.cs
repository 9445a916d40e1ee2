using System.Text.Json;

namespace DistributedMapf.Viewer;

/// <summary>
/// All that the page shows; scene.js reads it. Plans, graphs and schedules all become <see cref="AgentRoutes"/>
/// over the points of a <see cref="Viewer.Ground"/>, and one or more <see cref="Playback"/>s that time those routes.
/// </summary>
internal sealed record Scene(string Title, Ground Ground, AgentRoutes Fleet, IReadOnlyList<Playback> Playbacks)
{
    public IReadOnlyList<Headline> Headlines { get; init; } = [];

    /// <summary>Null if nothing was checked.</summary>
    public Findings? Findings { get; init; }

    public IReadOnlyList<Milestone> History { get; init; } = [];

    /// <summary>Writes the fields that only some scenes have.</summary>
    public Action<Utf8JsonWriter>? WriteExtraFields { get; init; }

    public Scene With(SolveResult result) => this with
    {
        Headlines = [.. Headlines, Headline.Of(result)],
        History = [.. result.History, new(result.Elapsed, result.Plan?.Cost, result.LowerBound)],
    };

    public Scene With(Findings? findings) => this with { Findings = findings, Headlines = [.. Headlines, Headline.Of(findings)] };

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteString("title", Title);
        json.WriteObjects("figures", Headlines, headline => headline.Write(json));
        json.WriteObject("fleet", Fleet.Write);
        json.WriteObjects("playbacks", Playbacks, playback => playback.Write(json));
        json.WriteObjects("faults", Findings?.Faults ?? [], fault =>
        {
            json.WriteNumbers("agents", fault.Agents);
            json.WriteOptional("point", fault.Place is { } place ? Ground.PointOf(place) : null);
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
        json.WriteObject("ground", Ground.Write);
        json.WriteEndObject();
    }
}
