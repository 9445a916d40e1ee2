using System.Diagnostics;
using System.Text.Json;

namespace DistributedMapf.Viewer;

/// <summary>
/// The agents and their routes. A <em>visit</em> is one index of one route; the visits of all routes are numbered end
/// to end.
/// </summary>
/// <param name="Names">The agents' names.</param>
/// <param name="Starts">Each agent's first visit, and then the number of visits.</param>
/// <param name="Points">The point of each visit.</param>
internal sealed record AgentRoutes(IReadOnlyList<string> Names, IReadOnlyList<int> Starts, IReadOnlyList<int> Points)
{
    /// <summary>The point of each agent's goal; null for the ends of the routes.</summary>
    public IReadOnlyList<int>? Goals { get; init; }

    /// <summary>The radius of the agents, if they are discs.</summary>
    public double? Radius { get; init; }

    public AtGoal AtGoal { get; init; }

    public void Write(Utf8JsonWriter json)
    {
        Debug.Assert(Starts.Count == Names.Count + 1, "each agent has a start, and one more ends the last route");
        Debug.Assert(Starts[^1] == Points.Count, "each visit has a point");
        json.WriteTexts("names", Names);
        json.WriteColumn("starts", Starts);
        json.WriteColumn("points", Points);
        json.WriteColumn("goals", Goals ?? EndsOfRoutes());
        json.WriteOptional("radius", Radius);
        json.WriteBoolean("vanishes", AtGoal == AtGoal.Vanish);
    }

    private List<int> EndsOfRoutes() => [.. Starts.Skip(1).Select(nextStart => Points[nextStart - 1])];
}
