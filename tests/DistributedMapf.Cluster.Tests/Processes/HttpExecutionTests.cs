using System.Net;
using System.Text.Json.Nodes;

namespace DistributedMapf.Cluster.Tests;

/// <summary>Robots and operators over HTTP.</summary>
[Trait("Needs", "Processes")]
public sealed class HttpExecutionTests(HttpSilo silo) : IClassFixture<HttpSilo>
{
    [Fact]
    public async Task Robots_poll_long_poll_and_stream_their_way_over_a_crossing()
    {
        var execution = await silo.StartCrossingAsync("?lookahead=2");
        Assert.Equal(
            """["w","X","e"]""",
            (await silo.CallAsync($"GET {execution}/agents/0/route"))["route"]?.ToJsonString());
        Assert.Equal(
            """{"cleared":2,"reached":0,"goal":2,"hold":"none","waitsFor":null,"epoch":0}""",
            (await ReportAsync(0, """{"reached": 0, "battery": 0.9}""")).ToJsonString());
        Assert.Equal(
            """{"cleared":0,"reached":0,"goal":2,"hold":"agent","waitsFor":0,"epoch":0}""",
            (await ReportAsync(1, """{"reached": 0, "wait": 0.05}""")).ToJsonString());
        Assert.Equal(0, (int?)(await silo.CallAsync($"GET {execution}"))["agents"]?[1]?["waitsFor"]);

        var longPoll = ReportAsync(1, """{"reached": 0, "wait": 60}""");
        await ReportAsync(0, """{"reached": 2}""");
        Assert.Equal(2, (int?)(await longPoll)["cleared"]);
        using var stream = await silo.SendAsync($"GET {execution}/agents/2/clearances");
        await ReportAsync(1, """{"reached": 2}""");

        Assert.Equal(
            [0, 2],
            await (await HttpSilo.EventsAsync(stream)).Select(clearance => (int)clearance["cleared"]!).ToListAsync());

        Task<JsonNode> ReportAsync(int agent, string body) =>
            silo.CallAsync($"POST {execution}/agents/{agent}/progress", body);
    }

    [Fact]
    public async Task An_operator_sees_an_overrun_clears_it_pauses_resumes_and_cancels()
    {
        var execution = await silo.StartCrossingAsync();

        Assert.Contains(
            "cleared only to 0",
            await HttpSilo.ProblemAsync(
                await silo.SendAsync($"POST {execution}/agents/0/progress", """{"reached": 99}"""),
                HttpStatusCode.Conflict),
            StringComparison.Ordinal);

        Assert.Equal(99, (int?)(await silo.CallAsync($"GET {execution}"))["agents"]?[0]?["overrun"]);
        Assert.Null((await silo.CallAsync($"DELETE {execution}/agents/0/overrun"))["agents"]?[0]?["overrun"]);
        Assert.Equal("paused", (string?)(await silo.CallAsync($"POST {execution}/pause"))["state"]);
        Assert.Equal("running", (string?)(await silo.CallAsync($"POST {execution}/resume"))["state"]);
        Assert.Equal("cancelled", (string?)(await silo.CallAsync($"DELETE {execution}"))["state"]);
        Assert.Equal(
            execution,
            $"/v1/executions/{(await silo.CallAsync("GET /v1/executions"))["executions"]?[0]?["id"]}");
    }

    [Fact]
    public async Task A_report_is_served_despite_a_query_or_an_epoch_of_the_robots_own_and_the_query_is_named()
    {
        var execution = await silo.StartCrossingAsync();

        using var response = await silo.SendAsync(
            $"POST {execution}/agents/3/progress?wait=30",
            """{"reached": 0, "epoch": "2026-01-01"}""");
        var later = await silo.CallAsync(
            $"POST {execution}/agents/3/progress",
            """{"reached": 1, "epoch": 1767225600}""");

        Assert.Contains(
            "'wait' was skipped",
            Assert.Single(response.EnsureSuccessStatusCode().Headers.GetValues("Dmapf-Warning")),
            StringComparison.Ordinal);
        Assert.Equal((1, 4), ((int?)later["reached"], (int?)later["cleared"]));
    }

    [Fact]
    public async Task The_key_of_an_execution_that_has_ended_gets_409()
    {
        var graph = HttpSilo.TextOf(SmallGraph.Graph);
        void AddKey(HttpRequestMessage request) => request.Headers.Add("Idempotency-Key", "early shift");
        var execution =
            $"/v1/executions/{(await silo.CallAsync("POST /v1/executions?lookahead=6", graph, AddKey))["id"]}";
        foreach (var (agent, reached) in new[] { (0, 0), (0, 6), (1, 0), (1, 6) })
            await silo.CallAsync($"POST {execution}/agents/{agent}/progress", $$"""{"reached": {{reached}}}""");

        using var again = await silo.SendAsync("POST /v1/executions?lookahead=6", graph, AddKey);

        Assert.Contains(
            "which has ended", await HttpSilo.ProblemAsync(again, HttpStatusCode.Conflict), StringComparison.Ordinal);
    }
}
