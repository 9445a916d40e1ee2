using System.Text.Json;
using System.Text.Json.Serialization;

namespace DistributedMapf.Contracts;

/// <summary>
/// Writes a problem as its <see cref="StoredMap"/>, and its agents by vertex number. Reading goes through the public
/// constructor, so it makes every check that that makes.
/// </summary>
internal sealed class ProblemConverter : JsonConverter<Problem>
{
    public override Problem Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var stored = JsonSerializer.Deserialize<StoredProblem>(ref reader, options)
            ?? throw new JsonException("the problem is missing");
        var map = new StoredMap(stored.Grid, stored.Roadmap).ToMap();
        if (stored.Starts.Length != stored.Names.Length || stored.Goals.Length != stored.Names.Length)
            throw new JsonException("each agent needs a name, a start and a goal");
        return new(map, stored.Names.Select(AgentOf), stored.Rules);

        Agent AgentOf(string? name, int agent) =>
            new(StoredMap.RequireName(name), PlaceOf(stored.Starts[agent]), PlaceOf(stored.Goals[agent]));

        Place PlaceOf(int vertex) => map.PlaceOf(StoredMap.RequireVertex(vertex, map.PlaceCount));
    }

    public override void Write(Utf8JsonWriter writer, Problem value, JsonSerializerOptions options)
    {
        var map = StoredMap.Of(value.Map);
        var stored = new StoredProblem(
            map.Grid,
            map.Roadmap,
            Names: [.. value.Agents.Select(agent => agent.Name)],
            value.Starts,
            value.Goals,
            value.Rules);
        JsonSerializer.Serialize(writer, stored, options);
    }

    private sealed record StoredProblem(
        StoredMap.StoredGrid? Grid,
        StoredMap.StoredRoadmap? Roadmap,
        string[] Names,
        int[] Starts,
        int[] Goals,
        Rules Rules);
}
