using System.Text.Json;

namespace DistributedMapf.Viewer;

/// <summary>
/// All that the page shows; scene.js reads it. Plans, graphs and schedules all become one <see cref="Fleet"/> of routes
/// over the points of a <see cref="Viewer.Ground"/>, and one or more <see cref="Playback"/>s that time those routes.
/// </summary>
internal sealed record Scene(string Title, Ground Ground, Fleet Fleet, IReadOnlyList<Playback> Playbacks)
{
    public IReadOnlyList<Figure> Figures { get; init; } = [];

    /// <summary>Null if nothing was checked.</summary>
    public Findings? Findings { get; init; }

    public IReadOnlyList<Milestone> History { get; init; } = [];

    /// <summary>Writes the fields that only some scenes have.</summary>
    public Action<Utf8JsonWriter>? Extras { get; init; }

    public Scene With(SolveResult result) => this with
    {
        Figures = [.. Figures, Figure.Of(result)],
        History = [.. result.History, new(result.Elapsed, result.Plan?.Cost, result.LowerBound)],
    };

    public Scene With(Findings? findings) => this with { Findings = findings, Figures = [.. Figures, Figure.Of(findings)] };

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteString("title", Title);
        json.WriteObjects("figures", Figures, figure => figure.Write(json));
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
        Extras?.Invoke(json);

        // Last, since all of the above may name places that are off the map.
        json.WriteObject("ground", Ground.Write);
        json.WriteEndObject();
    }
}
