using System.Net.Http.Json;
using System.Reflection;
using System.Text.Json.Nodes;
using DistributedMapf.Formats;

namespace DistributedMapf.Cluster.Tests;

[Trait("Needs", "Processes")]
public sealed class OpenApiTests(HttpSilo silo) : IClassFixture<HttpSilo>
{
    private const string Execution = "/v1/executions/{id}";
    private const string Robot = Execution + "/agents/{index}";

    [Theory]
    [InlineData("""{"kind": "solve", CROSS, "rules": {"atGoal": "vanish"}, "options": {"solver": "optimal"}}""")]
    [InlineData("""{"kind": "solve", CROSS, "rules": {"motion": {"moves": 8}}, "options": {"solver": "optimal"}}""")]
    [InlineData("""
        {"kind": "solve", "map": "type octile\nheight 1\nwidth 3\nmap\n.@.",
         "agents": [{"name": "a", "start": [0, 0], "goal": [2, 0]}]}
        """)]
    [InlineData(
        """{"kind": "graph", "plan": {"agents": [{"name": "a", "path": ["x", "y"]}]}, "options": {"kind": "adg"}}""")]
    [InlineData("""{"kind": "simulate", "graph": GRAPH, "options": {"seeds": 3, "delays": {"chance": 0.5}}}""")]
    [InlineData("""{"kind": "pipeline", CROSS, "options": {"solve": {"solver": "optimal"}, "replanSeeds": 2}}""")]
    [InlineData("""
        {"kind": "replan", "map": "type octile\nheight 1\nwidth 2\nmap\n..",
         "graph": {"kind": "tpg", "model": "strict", "agents": [{"route": [[0, 0], [1, 0]], "times": [0, 1]}]},
         "options": {"recorded": {"stopped": [[1, 2]]}, "breakdowns": [{"agent": 0, "step": 2}], "trace": true}}
        """)]
    [InlineData("""
        {"kind": "deliver", SITE, "tasks": [{"pickup": "store", "delivery": "wall", "release": 0.5}],
         "options": {"fleetSizes": [1]}}
        """)]
    public async Task A_job_its_status_and_its_result_fit_the_document(string shape)
    {
        var document = await silo.CallAsync("GET /openapi/v1.json");
        var body = shape
            .Replace("CROSS", HttpBodies.Cross, StringComparison.Ordinal)
            .Replace("SITE", HttpBodies.Site, StringComparison.Ordinal)
            .Replace("GRAPH", HttpSilo.TextOf(LiveExecutionTests.Crossing), StringComparison.Ordinal);

        var id = (await CallAndCheckAsync(document, "POST /v1/jobs", body: body))["id"];
        await silo.ResultAsync(id);

        await CallAndCheckAsync(document, "GET /v1/jobs");
        await CallAndCheckAsync(document, "GET /v1/jobs/{id}", id);
        await CallAndCheckAsync(document, "GET /v1/jobs/{id}/result", id);
        await CallAndCheckAsync(document, "DELETE /v1/jobs/{id}", id);
        await CallAndCheckAsync(document, "DELETE /v1/jobs/{id}/result", id);
    }

    [Fact]
    public async Task The_calls_of_an_execution_and_an_error_fit_the_document()
    {
        var document = await silo.CallAsync("GET /openapi/v1.json");
        var graph = HttpSilo.TextOf(LiveExecutionTests.Crossing);

        var id = (await CallAndCheckAsync(document, "POST /v1/executions", body: graph))["id"];

        await CallAndCheckAsync(document, $"GET {Robot}/route", id);
        await CallAndCheckAsync(document, $"POST {Robot}/progress", id, """{"reached": 0, "epoch": 0, "wait": 0}""");
        var overrun = await CallAndCheckAsync(document, $"POST {Robot}/progress", id, """{"reached": 99}""", "default");
        Assert.Equal(409, (int?)overrun["status"]);
        await CallAndCheckAsync(document, $"GET {Execution}", id);
        await CallAndCheckAsync(document, $"DELETE {Robot}/overrun", id);
        await CallAndCheckAsync(document, $"POST {Execution}/pause", id);
        await CallAndCheckAsync(document, $"POST {Execution}/resume", id);
        await CallAndCheckAsync(document, $"DELETE {Execution}", id);
        await CallAndCheckAsync(document, "GET /v1/executions");
    }

    [Theory]
    [InlineData("""{"agents": [{"path": [[0, 1, 2]]}]}""")]
    [InlineData("""{"agents": [{"route": []}]}""")]
    [InlineData("""{"atGoal": "leave"}""")]
    [InlineData("""{"version": 1.5}""")]
    public async Task A_wrong_plan_does_not_fit_the_document(string plan)
    {
        var document = await silo.CallAsync("GET /openapi/v1.json");

        Assert.Single(
            new JsonSchemaCheck(document).Misfits(JsonNode.Parse(plan), document["components"]!["schemas"]!["Plan"]!));
    }

    /// <summary>A node's <c>z</c> is never written: it is read only to refuse a site with several floors.</summary>
    [Theory]
    [InlineData(typeof(PlanJson), "Plan")]
    [InlineData(typeof(GraphJsonReader), "ExecutionGraph")]
    [InlineData(typeof(SiteJson), "Site")]
    [InlineData(typeof(ScheduleJson), "DeliveryResult/properties/schedule")]
    public async Task Each_object_of_a_file_is_described_with_the_keys_that_its_reader_knows(
        Type reader,
        string schemaPath)
    {
        var schemas = (await silo.CallAsync("GET /openapi/v1.json"))["components"]!["schemas"];
        var schema = schemaPath.Split('/').Aggregate(schemas, (node, name) => node![name]);
        var sections = reader.GetFields(BindingFlags.Static | BindingFlags.NonPublic | BindingFlags.Public)
            .Select(field => field.GetValue(null))
            .OfType<Section>();

        var known = sections.Select(section => Sorted(section.Keys.Select(key => key.Name).Except(["z"])));

        Assert.Equal(known.Order(), KeysOfEachObject(schema).Order());
    }

    private static string Sorted(IEnumerable<string> keys) => string.Join(' ', keys.Order());

    private static IEnumerable<string> KeysOfEachObject(JsonNode? schema)
    {
        if (schema?["items"] is { } items)
            return KeysOfEachObject(items);
        if (schema?["properties"] is not JsonObject properties)
            return [];
        var nested = properties.SelectMany(property => KeysOfEachObject(property.Value));
        return nested.Append(Sorted(properties.Select(property => property.Key)));
    }

    /// <summary>
    /// Makes a call, and checks its body and its answer against what the document says of that route.
    /// </summary>
    private async Task<JsonNode> CallAndCheckAsync(
        JsonNode document,
        string route,
        JsonNode? id = null,
        string? body = null,
        string? responseName = null)
    {
        var methodAndPath = route.Split(' ');
        var operation = document["paths"]![methodAndPath[1]]![methodAndPath[0].ToLowerInvariant()]!;
        var check = new JsonSchemaCheck(document);
        if (body is not null)
        {
            Assert.Empty(
                check.Misfits(
                    JsonNode.Parse(body),
                    operation["requestBody"]!["content"]!["application/json"]!["schema"]!));
        }

        var call = route.Replace("{id}", $"{id}", StringComparison.Ordinal)
            .Replace("{index}", "0", StringComparison.Ordinal);
        using var response = await silo.SendAsync(call, body);
        var answer = (await response.Content.ReadFromJsonAsync<JsonNode>())!;

        var described = operation["responses"]![responseName ?? $"{(int)response.StatusCode}"];
        Assert.True(described is not null, $"{call} answers {answer}");
        var schema = described["content"]![response.Content.Headers.ContentType!.MediaType!]!["schema"]!;
        Assert.Empty(check.Misfits(answer, schema));
        return answer;
    }
}
