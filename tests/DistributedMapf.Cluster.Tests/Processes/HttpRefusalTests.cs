using System.Net;

namespace DistributedMapf.Cluster.Tests;

/// <summary>Requests that are wrong, too large, too many or from a web page.</summary>
[Trait("Needs", "Processes")]
public sealed class HttpRefusalTests(HttpSilo silo) : IClassFixture<HttpSilo>
{
    [Theory]
    [InlineData("POST /v1/jobs", "", 400, "the body is empty")]
    [InlineData("POST /v1/jobs", "null", 400, "must be a JSON object")]
    [InlineData("POST /v1/jobs", "{\n\"kind\": \"solve\", ", 400, "body:2: the JSON is damaged")]
    [InlineData("POST /v1/jobs", "{}", 400, "needs one \"kind\": solve, graph")]
    [InlineData("POST /v1/jobs", """{"kind": "dance"}""", 400, "needs one \"kind\"")]
    [InlineData("POST /v1/jobs", """{"kind": "solve"}""", 400, "lacks 'map'")]
    [InlineData(
        "POST /v1/jobs",
        """{"kind": "solve", CROSS, "options": {"timeLimit": 5}}""",
        400,
        "there is no field $.options.timeLimit")]
    [InlineData(
        "POST /v1/jobs",
        """{"kind": "solve", CROSS, "options": {"solver": 1}}""",
        400,
        "$.options.solver has the wrong type")]
    [InlineData(
        "POST /v1/jobs",
        """{"kind": "solve", CROSS, "options": {"timeLimitSeconds": -1e300}}""",
        400,
        "the time limit must be more than 0")]
    [InlineData("POST /v1/jobs", """{"kind": "solve", CROSS, "options": null}""", 400, "$.options has the wrong type")]
    [InlineData("POST /v1/jobs", """{"kind": "solve", CROSS, "count": 3}""", 400, "count must be")]
    [InlineData(
        "POST /v1/jobs",
        """{"kind": "solve", "map": "type octile\nheight 1\nwidth 2\nmap\n.", "agents": []}""",
        400,
        "map:5: this row has 1 cell,")]
    [InlineData(
        "POST /v1/jobs",
        """{"kind": "solve", "map": "type octile\nheight 1\nwidth 1\nmap\n.", "agents": [null]}""",
        400,
        "each agent needs")]
    [InlineData(
        "POST /v1/jobs",
        """{"kind": "graph", "plan": {"agents": [{"path": []}]}}""",
        400,
        "plan:1: agent 0 has an empty path")]
    [InlineData(
        "POST /v1/jobs",
        """{"kind": "pipeline", CROSS, "rules": {"motion": {"moves": 8}}}""",
        400,
        "a whole run needs discrete time")]
    [InlineData("POST /v1/jobs", """{"kind": "deliver", SITE}""", 400, "give either a table or tasks")]
    [InlineData(
        "POST /v1/jobs",
        """{"kind": "deliver", SITE, "table": "from,to\nstore,roof"}""",
        400,
        "table:2: task 0: the delivery 'roof' is not a node")]
    [InlineData(
        "POST /v1/jobs",
        """{"kind": "deliver", SITE, "tasks": [], "options": {"fleetSizes": [2]}}""",
        400,
        "each agent needs a parking node")]
    [InlineData("POST /v1/executions", "[]", 400, "body:1: a graph must be an object")]
    [InlineData("POST /v1/executions", "LOCKSTEP", 400, "\"rotations\": \"forbid\"")]
    [InlineData("POST /v1/executions?lookahead=0", "GRAPH", 400, "the lookahead must be 1 to")]
    [InlineData("POST /v1/executions?lookahead=far", "GRAPH", 400, "lookahead")]
    [InlineData("POST /v1/executions?silenceSeconds=NaN", "GRAPH", 400, "at least 1 second")]
    [InlineData("POST /v1/executions?look_ahead=1", "GRAPH", 400, "no parameter 'look_ahead'; write lookahead")]
    [InlineData("POST /v1/executions?silence=5", "GRAPH", 400, "no parameter 'silence'; write silenceSeconds")]
    [InlineData(
        "POST /v1/executions?speed=2",
        "GRAPH",
        400,
        "no parameter 'speed'; this route takes lookahead, silenceSeconds, idleLimitSeconds")]
    [InlineData(
        "POST /v1/executions?silenceSeconds=1,5",
        "GRAPH",
        400,
        "silenceSeconds must be a number such as 1.5, not '1,5'")]
    [InlineData(
        "POST /v1/executions?silenceSeconds=1&silenceSeconds=5", "GRAPH", 400, "gives silenceSeconds more than once")]
    [InlineData("POST /v1/executions?lookahead=", "GRAPH", 400, "lookahead must be a whole number")]
    [InlineData("POST /v1/jobs?timeLimitSeconds=5", """{"kind": "solve", CROSS}""", 400, "this route takes none")]
    [InlineData("GET /v1/jobs?limt=5", null, 400, "write limit")]
    [InlineData("GET /v1/jobs/00000000000000000000?wiat=5", null, 400, "write wait")]
    [InlineData("GET /v1/jobs/00000000000000000000/result?wait=0,5", null, 400, "wait must be a number")]
    [InlineData("DELETE RUN/agents/0/overrun?epoch=-1", null, 400, "an epoch must be at least 0")]
    [InlineData(
        "POST /v1/jobs",
        """{"kind": "solve", CROSS, "options": {"solver": "optimal, anytime"}}""",
        400,
        "$.options.solver has the wrong type")]
    [InlineData(
        "POST /v1/jobs",
        """{"kind": "solve", CROSS, "rules": {"rotations": "allow,forbid"}}""",
        400,
        "$.rules.rotations has the wrong type")]
    [InlineData(
        "POST /v1/jobs",
        """{"kind": "graph", "plan": "schedule:\n  a: [{x: 0, y: 0, t: 0}, {x: 1, y: 0, t: 9000000}]"}""",
        413,
        "plan:2: the plan has more than the limit of 174762 steps")]
    [InlineData("POST RUN/agents/0/progress", "{}", 400, "lacks 'reached'")]
    [InlineData("POST RUN/agents/0/progress", "reached=1", 400, "the JSON is damaged")]
    [InlineData("POST RUN/agents/0/progress", """{"reached": 1.5}""", 400, "$.reached has the wrong type")]
    [InlineData("POST RUN/agents/0/progress", """{"reached": -1}""", 400, "at least 0")]
    [InlineData("POST RUN/agents/0/progress", """{"reached": 0, "wait": 61}""", 400, "wait must be 0 to 60")]
    [InlineData("POST RUN/agents/0/progress", """{"reached": 0, "lookahead": -1}""", 400, "the lookahead must be 0 to")]
    [InlineData("POST RUN/agents/first/progress", """{"reached": 0}""", 400, "index")]
    [InlineData("POST RUN/agents/4/progress", """{"reached": 0}""", 404, "its agents are 0 to 3")]
    [InlineData("GET RUN/agents/-1/clearances", null, 404, "its agents are 0 to 3")]
    [InlineData("GET /v1/executions/00000000000000000000", null, 404, "there is no execution")]
    [InlineData("GET /v1/jobs/mine/result", null, 404, "there is no job")]
    [InlineData("GET /v2/jobs", null, 404, "there is no route")]
    [InlineData("PUT /v1/jobs", null, 405, "there is no route")]
    public async Task A_wrong_request_gets_problem_details_that_name_the_cause(
        string call,
        string? body,
        int status,
        string cause)
    {
        var graph = HttpSilo.TextOf(LiveExecutionTests.Crossing);
        body = body switch
        {
            "GRAPH" => graph,
            "LOCKSTEP" => graph.Replace("strict", "lockstep", StringComparison.Ordinal),
            _ =>
                body?.Replace("CROSS", HttpBodies.Cross, StringComparison.Ordinal)
                    .Replace("SITE", HttpBodies.Site, StringComparison.Ordinal),
        };

        using var response = await silo.SendAsync(
            call.Replace("RUN", await silo.StartCrossingAsync(), StringComparison.Ordinal),
            body);

        Assert.Contains(cause, await HttpSilo.ProblemAsync(response, (HttpStatusCode)status), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("/v1/jobs", 1 << 20, false)]
    [InlineData("/v1/executions", 1 << 20, false)]
    [InlineData("/v1/executions/00000000000000000000/agents/0/progress", 4096, false)]
    [InlineData("/v1/executions/00000000000000000000/agents/0/progress", 4096, true)]
    public async Task A_body_over_its_limit_gets_413_whether_or_not_it_states_its_length(
        string path,
        int limit,
        bool chunked)
    {
        using var within = await silo.SendAsync($"POST {path}", new string(' ', limit));
        using var over = await silo.SendAsync($"POST {path}", new string(' ', limit + 1), request =>
        {
            request.Headers.TransferEncodingChunked = chunked;
            request.Headers.ExpectContinue = true;
        });

        await HttpSilo.ProblemAsync(within, HttpStatusCode.BadRequest);
        Assert.Contains(
            "limit", await HttpSilo.ProblemAsync(over, HttpStatusCode.RequestEntityTooLarge), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_job_with_bytes_changed_at_random_is_never_an_internal_error()
    {
        var random = new Random(1);
        const string Options = """{"workers": 0, "timeLimitSeconds": 1}""";
        var good =
            $$$"""{"kind": "solve", {{{HttpBodies.Cross}}}, "rules": {"atGoal": "stay"}, "options": {{{Options}}}}""";
        for (var round = 0; round < 300; round++)
        {
            var text = good.ToCharArray();
            text[random.Next(text.Length)] = random.GetItems<char>("{}[]\",:\\0-9enul ü", 1)[0];

            using var response = await silo.SendAsync("POST /v1/jobs", new string(text));

            if (!response.IsSuccessStatusCode)
                await HttpSilo.ProblemAsync(response, HttpStatusCode.BadRequest);
        }
    }

    [Fact]
    public async Task A_tokenless_silo_refuses_web_pages_limits_submissions_not_reports_and_drains_past_long_polls()
    {
        using var open = new HttpSilo
        {
            Cluster =
            {
                Settings =
                {
                    ["DMAPF_TOKEN"] = "",
                    ["DMAPF_HTTP_SUBMISSIONS_PER_SECOND"] = "1",
                    ["DMAPF_DRAIN_SECONDS"] = "600",
                },
            },
        };
        await open.InitializeAsync();
        var execution = await open.StartCrossingAsync();

        await HttpSilo.ProblemAsync(
            await open.SendAsync($"DELETE {execution}", adjust: request => request.Headers.Add("Origin", "null")),
            HttpStatusCode.Forbidden);
        await HttpSilo.ProblemAsync(
            await open.SendAsync($"GET {execution}", adjust: request => request.Headers.Host = "page.invalid"),
            HttpStatusCode.Forbidden);

        var limited = await FloodUntilRefusedAsync(open);
        await HttpSilo.ProblemAsync(limited, HttpStatusCode.TooManyRequests);
        Assert.NotNull(limited.Headers.RetryAfter);
        await open.CallAsync($"POST {execution}/agents/0/progress", """{"reached": 0}""");

        using var stream = await open.SendAsync($"GET {execution}/agents/1/clearances");
        await open.Process!.SignalAsync("TERM");
        (await open.Process.ExitAsync()).Expect(0);
    }

    /// <summary>Sends ever more empty jobs at once, until one gets another answer than that it is wrong.</summary>
    private static async Task<HttpResponseMessage> FloodUntilRefusedAsync(HttpSilo target)
    {
        for (var count = 100; count <= 800; count *= 2)
        {
            var flood = await Task.WhenAll(
                Enumerable.Range(0, count).Select(_ => target.SendAsync("POST /v1/jobs", "{}")));
            if (Array.Find(flood, response => response.StatusCode != HttpStatusCode.BadRequest) is { } refused)
                return refused;
        }

        throw new InvalidOperationException("no submission was refused");
    }
}
