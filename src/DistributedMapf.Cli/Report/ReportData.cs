using System.Text.Json;
using DistributedMapf.Execution;

namespace DistributedMapf.Cli;

/// <summary>What the report page shows: the map, each agent's route as vertex numbers, and one or more timings of those routes.</summary>
internal static class ReportData
{
    public static void Write(Utf8JsonWriter json, PipelineResult result, Plan plan, string title)
    {
        var (map, routes) = (result.Problem.Map, result.Graph?.Graph.Routes ?? RouteSet.Of(plan));
        var agents = Enumerable.Range(0, routes.AgentCount);
        json.WriteStartObject();
        json.WriteString("title", title);
        json.WriteObject("solve", SolveAnswer.Of(result.Solve, routes.AgentCount).Fields);
        if (result.Graph is { } graph)
            json.WriteObject("graph", GraphAnswer.Of(graph).Fields);
        if (result.Simulation is { Seeds: > 0 } simulation)
            json.WriteObject("simulate", SimulationAnswer.Of(simulation).Fields);
        json.WriteObject("map", _ => WriteMap(json, map));
        json.WriteObjects("agents", agents, agent =>
        {
            json.WriteString("name", routes.Names[agent]);
            json.WriteNumbers("route", routes.PlacesOf(agent).ToArray().Select(id => map.VertexOf(routes.Places[id])));
        });

        json.WriteStartArray("timings");
        WriteTiming(json, "As planned", agents.Select(agent => routes.TimesOf(agent).ToArray().Select(time => (long)time)), []);
        if (result is { Execution: { } execution, Graph.Graph: var built })
        {
            WriteTiming(json, "Delayed, on agent grains", execution.Arrivals, execution.Delayed);
            if (built.Pairs.Count > 0)
                WriteTiming(json, "Delayed, in the planned order", SimulationTrace.Of(built, result.Options.Simulation.Delays, result.Options.Simulation.Seed).Tpg, execution.Delayed);
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteMap(Utf8JsonWriter json, Map map)
    {
        json.WriteNumber("places", map.PlaceCount);
        if (map.IsGrid)
        {
            json.WriteNumber("width", map.Width);
            json.WriteNumber("height", map.Height);
            json.WriteString("cells", string.Concat(Enumerable.Range(0, map.Width * map.Height).Select(cell => map.VertexAt(cell % map.Width, cell / map.Width) < 0 ? '@' : '.')));
            return;
        }

        json.WriteNumbers("edgeOffsets", map.Successors.Offsets);
        json.WriteNumbers("edgeTargets", map.Successors.Targets);
    }

    private static void WriteTiming(Utf8JsonWriter json, string name, IEnumerable<IEnumerable<long>> arrivals, IEnumerable<int> delayed)
    {
        json.WriteStartObject();
        json.WriteString("name", name);
        json.WriteNumbers("delayed", delayed);
        json.WriteStartArray("arrivals");
        foreach (var steps in arrivals)
        {
            json.WriteStartArray();
            foreach (var step in steps)
                json.WriteNumberValue(step);
            json.WriteEndArray();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }
}
