using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using DistributedMapf.Client;
using DistributedMapf.Execution;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// Robots report over HTTP at a fixed rate, each on a connection of its own, half of them to each silo. A robot that has a
/// clearance moves one place between two reports. A reply is timed from when its report was due, so a slow reply counts
/// against the reports that it holds back too.
/// </summary>
internal static class LiveFleet
{
    private const double MostMilliseconds = 100;
    private const string Token = "benchmark";

    public static TimeSpan WarmUp { get; } = TimeSpan.FromSeconds(3);

    public static async Task RunAsync(int robots, double[] rates, double seconds)
    {
        var graph = GraphFor(robots, rates.Max(), seconds);
        using var cluster = NewCluster();
        Child[] servers = [await cluster.StartRedisAsync(), .. await Task.WhenAll(cluster.StartSiloAsync(0), cluster.StartSiloAsync(1))];
        await using var client = await cluster.ConnectAsync();
        var connections = Enumerable.Range(0, robots).Select(robot => Connect(cluster.HttpOf(robot % 2))).ToArray();

        Console.WriteLine($"{robots:N0} robots, {graph.Routes.VisitCount:N0} route places, {graph.Pairs.Count:N0} pairs.\n");
        Console.WriteLine("| reports a second, each | in all | with progress | median ms | 99th percentile ms | slowest ms | cores: silos | Redis | robots |\n|" + string.Concat(Enumerable.Repeat(" --- |", 9)));
        foreach (var rate in rates)
        {
            var execution = await StartAsync(client, graph, connections);
            var clock = Stopwatch.StartNew();
            var driving = DriveAllAsync(connections, execution.Id, rate, seconds);
            await Task.Delay(WarmUp);
            var before = ProcessorSeconds(servers);
            var replies = await driving;
            var cores = ProcessorSeconds(servers).Zip(before, (last, first) => (last - first) / (clock.Elapsed - WarmUp).TotalSeconds).ToArray();
            await execution.CancelAsync();

            var times = replies.Select(reply => reply.Milliseconds).Order().ToArray();
            var tail = times[(int)(0.99 * times.Length)];
            Console.WriteLine(
                $"| {rate} | {times.Length / seconds:N0} | {100.0 * replies.Count(reply => reply.Moved) / times.Length:0}% | {times[times.Length / 2]:0.0} | {tail:0.0} | {times[^1]:0} " +
                $"| {cores[1] + cores[2]:0.00} | {cores[0]:0.00} | {cores[3]:0.00} |");
            if (tail >= 10 * MostMilliseconds)
                break;
        }
    }

    public static LocalCluster NewCluster() => new() { Settings = { ["DMAPF_TOKEN"] = Token } };

    /// <summary>A BTPG whose routes last for the whole measurement.</summary>
    public static ExecutionGraph GraphFor(int robots, double rate, double seconds)
    {
        var steps = (int)Math.Ceiling(rate * (seconds + WarmUp.TotalSeconds));
        var plan = Instances.Roaming(robots, steps, side: (int)(8 * Math.Sqrt(robots)));
        return GraphBuilder.Build(plan, new() { FirstPassOnly = true, KeepHarmfulPairs = true, TimeLimit = TimeSpan.FromSeconds(10) }).Graph;
    }

    /// <summary>Starts an execution, in which every robot has reported once.</summary>
    public static async Task<LiveExecution> StartAsync(MapfClient client, ExecutionGraph graph, HttpClient[] connections)
    {
        var execution = await client.StartExecutionAsync(graph);
        await Parallel.ForAsync(0, connections.Length, async (robot, _) => await ReportAsync(connections[robot], execution.Id, robot, 0));
        return execution;
    }

    /// <summary>The replies after the warm-up.</summary>
    public static async Task<(double Milliseconds, bool Moved)[]> DriveAllAsync(HttpClient[] connections, string execution, double rate, double seconds)
    {
        var clock = Stopwatch.StartNew();
        var robots = connections.Select((http, robot) => DriveAsync(http, execution, robot, clock, (double)robot / connections.Length / rate, 1 / rate, seconds));
        return [.. (await Task.WhenAll(robots)).SelectMany(robot => robot)];
    }

    public static HttpClient Connect(Uri silo) =>
        new(new SocketsHttpHandler { UseProxy = false, UseCookies = false }) { BaseAddress = silo, DefaultRequestHeaders = { Authorization = new("Bearer", Token) } };

    private static async Task<List<(double Milliseconds, bool Moved)>> DriveAsync(HttpClient http, string execution, int robot, Stopwatch clock, double first, double period, double seconds)
    {
        List<(double, bool)> replies = [];
        var (at, cleared) = (0, 0);
        for (var due = first; due < WarmUp.TotalSeconds + seconds; due += period)
        {
            // A timer rounds down to whole milliseconds, and a report must not leave before it is due.
            while (due - clock.Elapsed.TotalSeconds is > 0 and var early)
                await Task.Delay(1 + (int)(early * 1000));
            var moves = at < cleared;
            cleared = await ReportAsync(http, execution, robot, at += moves ? 1 : 0);
            if (due >= WarmUp.TotalSeconds)
                replies.Add(((clock.Elapsed.TotalSeconds - due) * 1000, moves));
        }

        return replies;
    }

    private static async Task<int> ReportAsync(HttpClient http, string execution, int robot, int reached)
    {
        using var response = await http.PostAsync($"/v1/executions/{execution}/agents/{robot}/progress", new StringContent($$"""{"reached": {{reached}}}"""));
        return (await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>()).GetProperty("cleared").GetInt32();
    }

    /// <summary>Those of the servers, and then of this process.</summary>
    private static double[] ProcessorSeconds(Child[] servers) => [.. servers.Select(server => server.Id).Append(Environment.ProcessId).Select(id =>
    {
        using var process = Process.GetProcessById(id);
        return process.TotalProcessorTime.TotalSeconds;
    })];
}
