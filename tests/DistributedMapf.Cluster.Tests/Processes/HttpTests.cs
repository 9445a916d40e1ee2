using System.Net;
using System.Net.ServerSentEvents;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace DistributedMapf.Cluster.Tests;

[Trait("Needs", "Processes")]
public sealed class HttpTests(HttpSilo silo) : IClassFixture<HttpSilo>
{
    internal const string Cross = """
        "map": "type octile\nheight 3\nwidth 3\nmap\n@.@\n...\n@.@\n",
        "agents": [{"name": "east", "start": [0, 1], "goal": [2, 1]},
                   {"name": "south", "start": [1, 0], "goal": [1, 2]}]
        """;

    internal const string Site = """
        "site": {"nodes": [{"id": "park", "x": 0, "y": 1, "role": "parking"}, {"id": "cross", "x": 0, "y": 0},
                           {"id": "store", "x": 0, "y": -3, "role": "pickup"},
                           {"id": "wall", "x": 2, "y": 0, "role": "delivery"}],
                 "edges": [["park", "cross"], ["cross", "store"], ["cross", "wall"]]}
        """;

    [Theory]
    [InlineData("""  "tasks": [{"pickup": "store", "delivery": "wall"}]  """)]
    [InlineData("""  "table": "pickup,delivery\nstore,wall"  """)]
    public async Task A_delivery_takes_its_tasks_as_a_list_or_a_table_and_gives_a_schedule_file(string tasks)
    {
        const string Options = """{"fleetSizes": [1], "durations": {"load": 25}}""";

        var result = await ComputeAsync($$"""{"kind": "deliver", {{Site}}, {{tasks}}, "options": {{Options}} }""");

        // Nine units of driving take 90, with a turn of 20, a load of 25 and an unload of 20.
        Assert.Equal(
            (155, 1, "dmapf-schedule"),
            ((int?)result["makespan"], (int?)result["delivered"], (string?)result["schedule"]?["format"]));
    }

    [Fact]
    public async Task What_was_skipped_is_in_the_job_and_its_result_and_does_not_change_its_key()
    {
        var plain = $$"""
            {"kind": "deliver", {{Site}}, "table": "pickup,delivery\nstore,wall", "options": {"fleetSizes": [1]} }
            """;
        var noted = plain.Replace(
            "delivery\\nstore,wall", "delivery,quantity\\nstore,wall,3", StringComparison.Ordinal);

        var submitted = await silo.CallAsync(
            "POST /v1/jobs", noted, request => request.Headers.Add("Idempotency-Key", "noted"));
        var result = await silo.ResultAsync(submitted["id"]);
        var again = await silo.CallAsync(
            "POST /v1/jobs", plain, request => request.Headers.Add("Idempotency-Key", "noted"));

        Assert.Equal((string?)submitted["id"], (string?)again["id"]);
        foreach (var answer in new[] { submitted, result, again })
        {
            var warning = Assert.Single(answer["warnings"]!.AsArray());
            Assert.StartsWith("table:1: 'quantity'", (string?)warning, StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task A_rotation_a_skipped_key_of_a_graph_and_an_unknown_field_of_a_report_are_named()
    {
        var ring = await ComputeAsync("""
            {"kind": "solve", "map": "2 2\n..\n..\n4\n0 0 0 1\n0 1 1 1\n1 1 1 0\n1 0 0 0",
             "options": {"timeLimitSeconds": 86400}}
            """);
        var execution = await silo.CallAsync(
            "POST /v1/executions",
            HttpSilo.TextOf(LiveExecutionTests.Crossing).Insert(1, "\"author\": \"night shift\","));
        using var report = await silo.SendAsync(
            $"POST /v1/executions/{execution["id"]}/agents/0/progress",
            """{"reached": 0, "lookahed": 1}""");
        using var deep = await silo.SendAsync(
            "POST /v1/jobs",
            $$"""{"kind": "graph", "plan": {{new string('[', 70)}}{{new string(']', 70)}} }""");

        Assert.Contains("rotation", (string?)Assert.Single(ring["warnings"]!.AsArray()), StringComparison.Ordinal);
        Assert.StartsWith(
            "body:1: 'author'", (string?)Assert.Single(execution["warnings"]!.AsArray()), StringComparison.Ordinal);
        Assert.StartsWith(
            "the field 'lookahed' was skipped",
            Assert.Single(report.Headers.GetValues("Dmapf-Warning")),
            StringComparison.Ordinal);
        Assert.Contains(
            "limit of 64", await HttpSilo.ProblemAsync(deep, HttpStatusCode.BadRequest), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Each_result_feeds_the_next_kind_of_job()
    {
        var clock = System.Diagnostics.Stopwatch.StartNew();
        var solved = await ComputeAsync(
            $$$"""{{{{Cross}}}, "kind": "solve", "options": {"solver": "optimal", "timeLimitSeconds": 86400}}""");
        var built = await ComputeAsync(
            $$$"""{"kind": "graph", "plan": {{{solved["plan"]}}}, "options": {"keepHarmfulPairs": true}}""");
        var simulated = await ComputeAsync(
            $$$"""{"kind": "simulate", "graph": {{{built["graph"]}}}, "options": {"seeds": 7}}""");
        var whole = await ComputeAsync(
            $$"""{"kind": "pipeline", {{Cross}}, "options": {"timeLimitSeconds": 86400} }""");

        Assert.Equal(
            ("optimal", 5, 5, "east"),
            (
                (string?)solved["status"],
                (int?)solved["cost"],
                (int?)solved["lowerBound"],
                (string?)solved["plan"]?["agents"]?[0]?["name"]));
        Assert.InRange((double)solved["seconds"]!, 0, clock.Elapsed.TotalSeconds);
        Assert.Equal((1, 7), ((int?)built["pairs"], (int?)simulated["seeds"]));
        Assert.Equal((5, "complete"), ((int?)whole["solve"]?["cost"], (string?)whole["execution"]?["status"]));
    }

    [Fact]
    public async Task A_job_is_submitted_once_listed_watched_and_cancelled()
    {
        // A million runs of 20,000 moves, each of which draws a hundred delays, end on no machine before they are
        // cancelled.
        var longRoute = Enumerable.Range(0, 20_000).Select(x => new Place(x, 0));
        var graph = HttpSilo.TextOf(Execution.GraphBuilder.Build(new([("0", longRoute)])).Graph);
        const string Options = """{"seeds": 1000000, "delays": {"share": 1, "chance": 0.99}}""";
        var endless = $$"""{"kind": "simulate", "graph": {{graph}}, "options": {{Options}} }""";
        var submissions = Enumerable.Range(0, 2).Select(_ =>
            silo.CallAsync("POST /v1/jobs", endless, request => request.Headers.Add("Idempotency-Key", "once")));
        var ids = Array.ConvertAll(await Task.WhenAll(submissions), answer => (string?)answer["id"]);
        var job = $"/v1/jobs/{Assert.Single(ids.Distinct())}";

        Assert.Contains(
            "has not ended",
            await HttpSilo.ProblemAsync(await silo.SendAsync($"GET {job}/result"), HttpStatusCode.Conflict),
            StringComparison.Ordinal);
        Assert.Contains(
            (await silo.CallAsync("GET /v1/jobs"))["jobs"]!.AsArray(),
            listed => (string?)listed?["id"] == ids[0]);
        using var stream = await silo.SendAsync($"GET {job}/events");
        await silo.CallAsync($"DELETE {job}");

        Assert.Equal("cancelled", (string?)(await (await EventsAsync(stream)).LastAsync())["state"]);
        Assert.Equal("cancelled", (string?)(await silo.CallAsync($"GET {job}/result"))["status"]);
    }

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
            await (await EventsAsync(stream)).Select(clearance => (int)clearance["cleared"]!).ToListAsync());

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

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public async Task A_body_may_start_with_a_byte_order_mark(string encodingName)
    {
        var encoding = System.Text.Encoding.GetEncoding(encodingName);
        var execution = await silo.StartCrossingAsync();

        var job = await CallAsync(
            "POST /v1/jobs",
            """
            {"kind": "graph", "plan": {"agents": [{"name": "é", "path": ["a", "b"]}]}, "options": {"kind": "TPG"}}
            """);
        var clearance = await CallAsync($"POST {execution}/agents/3/progress", """{"reached": 0}""");

        var graph = (await silo.ResultAsync(job["id"]))["graph"];
        Assert.Equal(
            ("é", "tpg", 3),
            ((string?)graph?["agents"]?[0]?["name"], (string?)graph?["kind"], (int?)clearance["cleared"]));

        Task<JsonNode> CallAsync(string call, string body) =>
            silo.CallAsync(call, adjust: request =>
                request.Content = new ByteArrayContent([.. encoding.GetPreamble(), .. encoding.GetBytes(body)]));
    }

    [Theory]
    [InlineData("/v1/executions", "GRAPH")]
    [InlineData("/v1/jobs", """{"kind": "simulate", "graph": GRAPH}""")]
    public async Task The_same_json_with_other_line_breaks_is_the_same_input_and_another_graph_is_not(
        string path,
        string shape)
    {
        var body = shape.Replace("GRAPH", HttpSilo.TextOf(LiveExecutionTests.Crossing), StringComparison.Ordinal);
        void AddKey(HttpRequestMessage request) => request.Headers.Add("Idempotency-Key", "line breaks");

        var first = await silo.CallAsync($"POST {path}", body, AddKey);
        var second = await silo.CallAsync($"POST {path}", body.ReplaceLineEndings(""), AddKey);
        using var other = await silo.SendAsync(
            $"POST {path}",
            shape.Replace("GRAPH", HttpSilo.TextOf(SmallGraph.Graph), StringComparison.Ordinal),
            AddKey);

        Assert.Equal((string?)first["id"], (string?)second["id"]);
        Assert.Contains(
            "use a new key", await HttpSilo.ProblemAsync(other, HttpStatusCode.BadRequest), StringComparison.Ordinal);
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
        var solved = await ComputeAsync($$"""{"kind": "solve", {{Cross}}, "options": {"timeLimitSeconds": 86400} }""");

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
                body?.Replace("CROSS", Cross, StringComparison.Ordinal).Replace("SITE", Site, StringComparison.Ordinal),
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
        var good = $$$"""{"kind": "solve", {{{Cross}}}, "rules": {"atGoal": "stay"}, "options": {{{Options}}}}""";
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

    private static async Task<IAsyncEnumerable<JsonNode>> EventsAsync(HttpResponseMessage response)
    {
        Assert.Equal("text/event-stream", response.Content.Headers.ContentType?.MediaType);
        return SseParser.Create(await response.Content.ReadAsStreamAsync(), (_, data) => JsonNode.Parse(data)!)
            .EnumerateAsync()
            .Select(item => item.Data);
    }

    private async Task<JsonNode> ComputeAsync(string job)
    {
        var submitted = await silo.CallAsync("POST /v1/jobs", job);
        return await silo.ResultAsync(submitted["id"]);
    }
}
