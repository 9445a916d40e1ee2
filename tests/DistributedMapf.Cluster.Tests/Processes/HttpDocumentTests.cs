using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace DistributedMapf.Cluster.Tests;

/// <summary>The manual and the OpenAPI document agree with the routes.</summary>
[Trait("Needs", "Processes")]
public sealed class HttpDocumentTests(HttpSilo silo) : IClassFixture<HttpSilo>
{
    [Fact]
    public async Task Every_route_is_in_the_manual_and_answers_401_without_the_token_but_for_health()
    {
        var document = await silo.CallAsync("GET /openapi/v1.json");
        var calls = document["paths"]!
            .AsObject()
            .SelectMany(path => path.Value!.AsObject().Select(method => $"{method.Key.ToUpperInvariant()} {path.Key}"))
            .ToList();
        var manual = Regex.Matches(File.ReadAllText(Repository.PathOf("docs/http.md")), @"\| `([A-Z]+ /v1/\S+)`")
            .Select(row => row.Groups[1].Value);

        Assert.Equal(manual.Order(), calls.Order());
        string[] guarded = [.. calls, "GET /openapi/v1.json", "GET /nowhere"];
        foreach (var call in guarded.Select(call => Regex.Replace(call, "{.*?}", "0")))
        {
            foreach (var offered in new[] { null, HttpSilo.Token[..^1], HttpSilo.Token + "x" })
            {
                using var response = await silo.SendAsync(call, adjust: request =>
                    request.Headers.Authorization = offered is null ? null : new("Bearer", offered));
                await HttpSilo.ProblemAsync(response, HttpStatusCode.Unauthorized);
                Assert.Equal("Bearer", response.Headers.WwwAuthenticate.ToString());
            }
        }

        (await silo.Http.GetAsync("/health/live")).EnsureSuccessStatusCode();
        (await silo.Http.GetAsync("/health/ready")).EnsureSuccessStatusCode();
    }

    [Fact]
    public async Task The_openapi_document_describes_each_field_that_is_sent_and_all_its_references_resolve()
    {
        var document = await silo.CallAsync("GET /openapi/v1.json");
        var schemas = document["components"]!["schemas"]!.AsObject();
        var execution = await silo.StartCrossingAsync();
        var status = await silo.CallAsync($"GET {execution}");
        var solved = await silo.ComputeAsync(
            $$"""{"kind": "solve", {{HttpBodies.Cross}}, "options": {"timeLimitSeconds": 86400} }""");

        Assert.All(Regex.Matches(document.ToJsonString(), "#/components/schemas/([^\"]*)"), reference =>
            Assert.Contains(reference.Groups[1].Value, schemas));
        (string Schema, JsonNode? Sent)[] answers =
        [
            ("ExecutionStatus", status),
            ("AgentStatus", status["agents"]?[0]),
            ("SolveResult", solved),
            ("Plan", solved["plan"]),
            ("ExecutionGraph", JsonNode.Parse(HttpSilo.TextOf(LiveExecutionTests.Crossing))),
            ("Clearance", await silo.CallAsync($"POST {execution}/agents/0/progress", """{"reached": 0}""")),
        ];
        foreach (var (schema, sent) in answers)
        {
            var sentFields = sent!.AsObject().Select(field => field.Key);
            var describedFields = schemas[schema]!["properties"]!.AsObject().Select(field => field.Key);
            Assert.Empty(sentFields.Except(describedFields));
        }

        Assert.Contains(
            "may drive to",
            (string?)schemas["Clearance"]?["properties"]?["cleared"]?["description"],
            StringComparison.Ordinal);
        Assert.Equal(
            Enum.GetValues<JobKind>().Select(kind => kind.Name()).Order(),
            schemas["JobBody"]!["discriminator"]!["mapping"]!.AsObject().Select(kind => kind.Key).Order());
    }
}
