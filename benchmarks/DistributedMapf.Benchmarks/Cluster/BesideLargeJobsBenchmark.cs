using System.CommandLine;
using System.Net.Http.Json;
using System.Text.Json;
using DistributedMapf.Client;
using DistributedMapf.Contracts;
using DistributedMapf.Formats;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// The robots of a <see cref="LiveFleet"/> report once a second, while one large job after another is submitted, run
/// and fetched. The requests are made beforehand and the results are not decoded, so that this process adds little to
/// the robots' times.
/// </summary>
internal sealed class BesideLargeJobsBenchmark : ClusterBenchmark
{
    private const int ReportsPerSecond = 1;

    private readonly Option<int> robots = LiveFleet.RobotsFlag();
    private readonly Option<int> megabytes =
        Flag.WithDefault("--megabytes", "The size of each large job's request.", 61);
    private readonly Option<double> seconds = LiveFleet.SecondsFlag();

    public BesideLargeJobsBenchmark()
        : base("beside", "How soon reports are answered while large jobs are submitted, stored and fetched.")
    {
        Add(robots);
        Add(megabytes);
        Add(seconds);
    }

    protected override async Task RunAsync()
    {
        var graph = LiveFleet.GraphFor(ValueOf(robots), ReportsPerSecond, ValueOf(seconds));
        var planBody = PlanJob(ValueOf(megabytes));
        var roadmapRequest = RoadmapJob(ValueOf(megabytes));

        Console.WriteLine($"{ValueOf(robots):N0} robots.");
        MarkdownTable.Header(["beside", "jobs ended", .. ReplyTimes.Columns]);
        await MeasureAsync(graph, "nothing", runJob: null);
        await MeasureAsync(
            graph,
            $"a plan of {planBody.Length >> 20} MiB over HTTP",
            (_, http) => RunOverHttpAsync(http, planBody));
        await MeasureAsync(
            graph,
            $"a roadmap of {roadmapRequest.Length >> 20} MiB through the SDK",
            (client, _) => RunThroughSdkAsync(client, roadmapRequest));
    }

    /// <summary>
    /// A TPG for robots that each drive along a row of their own. It is much to read, build and send back.
    /// </summary>
    private static byte[] PlanJob(int megabytes)
    {
        const int Steps = 1000;
        const int RowLength = 89;
        var agents = (megabytes << 20) / (Steps * "[99,9999],".Length);
        var paths = Enumerable.Range(0, agents).Select(agent => ($"{agent}", PathOf(agent)));
        using var body = new MemoryStream();
        body.Write("""{"kind": "graph", "options": {"kind": "tpg"}, "plan": """u8);
        PlanJson.Write(new(paths), body);
        body.Write("}"u8);
        return body.ToArray();

        // A robot drives to and fro. Every x has two digits and every y four, so the size of the text is known.
        static IEnumerable<Place> PathOf(int agent)
        {
            for (var step = 0; step < Steps; step++)
            {
                var alongRow = Math.Abs((step % (2 * RowLength)) - RowLength);
                yield return new(10 + alongRow, 1000 + agent);
            }
        }
    }

    /// <summary>
    /// A search on a roadmap with long names. Such a request is not compressed, so Redis gets all of it.
    /// </summary>
    private static byte[] RoadmapJob(int megabytes)
    {
        const int NameLength = 1000;
        var random = new Random(1);
        var places = (megabytes << 20) / NameLength;
        var names = Enumerable.Range(0, places).Select(_ => random.GetHexString(NameLength)).ToArray();
        var chain = Map.Roadmap(names, names.Zip(names.Skip(1)));
        var problem = new Problem(chain, [new Agent("0", new(names[0]), new(names[10]))]);
        return MapfClient.Encode(new SolveRequest(problem, new()));
    }

    private static async Task RunOverHttpAsync(HttpClient http, byte[] body)
    {
        using var accepted = await http.PostAsync("/v1/jobs", new ByteArrayContent(body));
        accepted.EnsureSuccessStatusCode();
        var job = await accepted.Content.ReadFromJsonAsync<JsonElement>();
        var id = job.GetProperty("id").GetString();
        await using var result = await http.GetStreamAsync($"/v1/jobs/{id}/result?wait=60");
        await result.CopyToAsync(Stream.Null);
    }

    private static async Task RunThroughSdkAsync(MapfClient client, byte[] request)
    {
        var job = await client.SubmitAsync(JobKind.Solve, request, key: null, CancellationToken.None);
        await job.FetchAsync(CancellationToken.None);
    }

    /// <summary>Prints one row, from a cluster of its own.</summary>
    private async Task MeasureAsync(ExecutionGraph graph, string name, Func<MapfClient, HttpClient, Task>? runJob)
    {
        using var cluster = LiveFleet.NewCluster();
        await StartRedisAndTwoSilosAsync(cluster);
        await using var client = await cluster.ConnectAsync();
        using var submitter = LiveFleet.Connect(cluster.HttpOf(0));
        using var fleet = new LiveFleet(cluster, ValueOf(robots));
        var execution = await fleet.StartAsync(client, graph);

        var driving = fleet.DriveAsync(execution.Id, ReportsPerSecond, ValueOf(seconds));
        await Task.Delay(LiveFleet.WarmUp);
        var jobsEnded = 0;
        while (runJob is not null && !driving.IsCompleted)
        {
            await runJob(client, submitter);
            if (!driving.IsCompleted)
                jobsEnded++;
        }

        var times = new ReplyTimes(await driving);
        MarkdownTable.Row([name, $"{jobsEnded}", .. times.Cells()]);
    }
}
