using System.Text.Json;

namespace DistributedMapf.Viewer;

/// <summary>One timing of the agents' routes.</summary>
/// <param name="Name">A word or two, for its button.</param>
/// <param name="Description">What sets it apart from the others.</param>
/// <param name="Arrivals">When each visit is reached.</param>
internal sealed record Playback(string Name, string Description, IEnumerable<double> Arrivals)
{
    /// <summary>
    /// When each visit is left; null in discrete time, where a move takes the step before its arrival.
    /// </summary>
    public IEnumerable<double>? Departures { get; init; }

    /// <summary>The pairs taken against the planned order; null unless the agents run late.</summary>
    public IReadOnlyList<SharedRun>? Switched { get; init; }

    /// <summary>The routes that it times, if they are not the page's.</summary>
    public AgentRoutes? Routes { get; init; }

    /// <summary>The stretches of those routes that the page's do not have.</summary>
    public IReadOnlyList<(int FirstVisit, int LastVisit)> Detours { get; init; } = [];

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("name", Name);
        json.WriteString("about", Description);
        json.WriteColumn("arrivals", Arrivals);
        if (Departures is not null)
            json.WriteColumn("departures", Departures);
        json.WriteBoolean("delayed", Switched is not null);
        json.WriteColumn("switched", (Switched ?? []).SelectMany(NumbersOf));
        json.WriteColumn("detours", Detours.SelectMany(detour => new[] { detour.FirstVisit, detour.LastVisit }));
        if (Routes is not null)
            json.WriteObject("fleet", Routes.Write);
    }

    /// <summary>The page reads the column in groups of these five.</summary>
    private static int[] NumbersOf(SharedRun pair) =>
        [pair.First, pair.FirstIndex, pair.Second, pair.SecondIndex, pair.Length];
}
