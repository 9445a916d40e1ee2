using System.Net.Http.Json;
using System.Text.Json;
using DistributedMapf.Client;
using DistributedMapf.Contracts;
using DistributedMapf.Formats;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// The robots of <see cref="LiveFleet"/> report once a second, while one large job after another is submitted, run and fetched.
/// The requests are made beforehand and the results are not decoded, so that this process adds little to the robots' times.
/// </summary>
internal static class BesideLargeJobs
{
    private const int NameLength = 1000;

    public static async Task RunAsync(int robots, int megabytes, double seconds)
    {
        var graph = LiveFleet.GraphFor(robots, rate: 1, seconds);
        var planBody = PlanJob(megabytes);
        var roadmapRequest = RoadmapJob(megabytes);
        (string Name, Func<MapfClient, HttpClient, Task>? RunJob)[] cases =
        [
            ("nothing", null),
            ($"a plan of {planBody.Length >> 20} MiB over HTTP", (_, http) => OverHttpAsync(http, planBody)),
            ($"a roadmap of {roadmapRequest.Length >> 20} MiB through the SDK", (client, _) => ThroughSdkAsync(client, roadmapRequest)),
        ];

        Console.WriteLine($"{robots:N0} robots.\n");
        Console.WriteLine("| beside | jobs ended | median ms | 99th percentile ms | slowest ms |\n|" + string.Concat(Enumerable.Repeat(" --- |", 5)));
        foreach (var (name, runJob) in cases)
        {
            using var cluster = LiveFleet.NewCluster();
            await cluster.StartRedisAsync();
            await Task.WhenAll(cluster.StartSiloAsync(0), cluster.StartSiloAsync(1));
            await using var client = await cluster.ConnectAsync();
            using var submitter = LiveFleet.Connect(cluster.HttpOf(0));
            var connections = Enumerable.Range(0, robots).Select(robot => LiveFleet.Connect(cluster.HttpOf(robot % 2))).ToArray();
            var execution = await LiveFleet.StartAsync(client, graph, connections);

            var driving = LiveFleet.DriveAllAsync(connections, execution.Id, rate: 1, seconds);
            await Task.Delay(LiveFleet.WarmUp);
            var jobs = 0;
            while (runJob is not null && !driving.IsCompleted)
            {
                await runJob(client, submitter);
                jobs += driving.IsCompleted ? 0 : 1;
            }

            var times = (await driving).Select(reply => reply.Milliseconds).Order().ToArray();
            Console.WriteLine($"| {name} | {jobs} | {times[times.Length / 2]:0.0} | {times[(int)(0.99 * times.Length)]:0.0} | {times[^1]:0} |");
            Array.ForEach(connections, connection => connection.Dispose());
        }
    }

    /// <summary>A TPG for robots that each drive along a row of their own. It is much to read, to build and to send back.</summary>
    private static byte[] PlanJob(int megabytes)
    {
        const int Steps = 1000;
        const int Width = 100;
        var agents = (megabytes << 20) / (Steps * "[99,9999],".Length);
        var paths = Enumerable.Range(0, agents).Select(agent => ($"{agent}", Enumerable.Range(0, Steps).Select(step => PlaceOf(agent, step))));
        using var body = new MemoryStream();
        body.Write("""{"kind": "graph", "options": {"kind": "tpg"}, "plan": """u8);
        PlanJson.Write(new(paths), body);
        body.Write("}"u8);
        return body.ToArray();

        static Place PlaceOf(int agent, int step) => new(10 + Math.Abs((step % (2 * (Width - 11))) - (Width - 11)), 1000 + agent);
    }

    /// <summary>A search on a roadmap with long names. Such a request is not compressed, so Redis gets all of it.</summary>
    private static byte[] RoadmapJob(int megabytes)
    {
        var random = new Random(1);
        var names = Enumerable.Range(0, (megabytes << 20) / NameLength).Select(_ => random.GetHexString(NameLength)).ToArray();
        var map = Map.Roadmap(names, names.Zip(names.Skip(1)));
        return MapfClient.Encode(new SolveRequest(new(map, [new("0", new(names[0]), new(names[10]))]), new()));
    }

    private static async Task OverHttpAsync(HttpClient http, byte[] body)
    {
        using var accepted = await http.PostAsync("/v1/jobs", new ByteArrayContent(body));
        var id = (await accepted.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>()).GetProperty("id").GetString();
        await using var result = await http.GetStreamAsync($"/v1/jobs/{id}/result?wait=60");
        await result.CopyToAsync(Stream.Null);
    }

    private static async Task ThroughSdkAsync(MapfClient client, byte[] request)
    {
        var job = await client.SubmitAsync(JobKind.Solve, request, key: null, CancellationToken.None);
        await job.FetchAsync(CancellationToken.None);
    }
}
