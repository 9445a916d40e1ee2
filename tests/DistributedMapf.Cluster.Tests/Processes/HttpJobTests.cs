using System.Net;
using System.Text.Json.Nodes;

namespace DistributedMapf.Cluster.Tests;

/// <summary>Jobs over HTTP, their warnings, and the forms that a body may take.</summary>
[Trait("Needs", "Processes")]
public sealed class HttpJobTests(HttpSilo silo) : IClassFixture<HttpSilo>
{
    [Theory]
    [InlineData("""  "tasks": [{"pickup": "store", "delivery": "wall"}]  """)]
    [InlineData("""  "table": "pickup,delivery\nstore,wall"  """)]
    public async Task A_delivery_takes_its_tasks_as_a_list_or_a_table_and_gives_a_schedule_file(string tasks)
    {
        const string Options = """{"fleetSizes": [1], "durations": {"load": 25}}""";

        var result = await silo.ComputeAsync(
            $$"""{"kind": "deliver", {{HttpBodies.Site}}, {{tasks}}, "options": {{Options}} }""");

        // Nine units of driving take 90, with a turn of 20, a load of 25 and an unload of 20.
        Assert.Equal(
            (155, 1, "dmapf-schedule"),
            ((int?)result["makespan"], (int?)result["delivered"], (string?)result["schedule"]?["format"]));
    }

    [Fact]
    public async Task A_running_pipeline_gives_its_finished_stages_only_when_they_are_asked_for()
    {
        // A million runs of a thousand moves, with a hundred stops before each, outlast any test.
        var map = $"1 1000\\n{new string('.', 1000)}\\n1\\n0 0 0 999";
        var submitted = await silo.CallAsync("POST /v1/jobs", $$"""
            {"kind": "pipeline", "map": "{{map}}",
             "options": {"simulation": {"seeds": 1000000, "delays": {"share": 1, "chance": 0.99} } } }
            """);
        var job = $"/v1/jobs/{submitted["id"]}";
        await Eventually.TrueAsync(
            async () => (int?)(await silo.CallAsync($"GET {job}"))["finishedStages"] == 2,
            () => "it simulates");

        using var whole = await silo.SendAsync($"GET {job}/result");
        var partial = await silo.CallAsync($"GET {job}/result?partial=true");
        await silo.CallAsync($"DELETE {job}");

        await HttpSilo.ProblemAsync(whole, HttpStatusCode.Conflict);
        Assert.Equal(999, (int?)partial["solve"]?["cost"]);
        Assert.Equal("dmapf-graph", (string?)partial["graph"]?["graph"]?["format"]);
        Assert.Null(partial["simulation"]);
    }

    [Fact]
    public async Task What_was_skipped_is_in_the_job_and_its_result_and_does_not_change_its_key()
    {
        var plain = $$"""
            {"kind": "deliver", {{HttpBodies.Site}}, "table": "pickup,delivery\nstore,wall", "options": {"fleetSizes": [1]} }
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
        var ring = await silo.ComputeAsync("""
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
        var solved = await silo.ComputeAsync(
            $$$"""{{{{HttpBodies.Cross}}}, "kind": "solve", "options": {"solver": "optimal", "timeLimitSeconds": 86400}}""");
        var built = await silo.ComputeAsync(
            $$$"""{"kind": "graph", "plan": {{{solved["plan"]}}}, "options": {"keepHarmfulPairs": true}}""");
        var simulated = await silo.ComputeAsync(
            $$$"""{"kind": "simulate", "graph": {{{built["graph"]}}}, "options": {"seeds": 7}}""");
        var replanned = await silo.ComputeAsync($$$"""
            {"kind": "replan", "graph": {{{built["graph"]}}},
             "map": "type octile\nheight 3\nwidth 3\nmap\n@.@\n...\n@.@",
             "options": {"recorded": {"stopped": [[], []]}, "trace": true}}
            """);
        var whole = await silo.ComputeAsync(
            $$"""{"kind": "pipeline", {{HttpBodies.Cross}}, "options": {"timeLimitSeconds": 86400} }""");

        Assert.Equal(
            (2.5, 2.5, "east"),
            (
                (double?)replanned["replan"],
                (double?)replanned["fixedRoutes"]?["tpg"],
                (string?)replanned["trace"]?["agents"]?[0]?["name"]));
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

        Assert.Equal("cancelled", (string?)(await (await HttpSilo.EventsAsync(stream)).LastAsync())["state"]);
        Assert.Equal("cancelled", (string?)(await silo.CallAsync($"GET {job}/result"))["status"]);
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
}
