using System.CommandLine;
using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using DistributedMapf.Client;
using DistributedMapf.Execution;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// Robots that report over HTTP at a fixed rate, each on a connection of its own, half of them to each silo. A robot
/// that has a clearance moves one place between two reports. A reply is timed from when its report was due, so a slow
/// reply counts against the reports that it holds back too.
/// </summary>
internal sealed class LiveFleet(LocalCluster cluster, int robots) : IDisposable
{
    private const string Token = "benchmark";

    private readonly HttpClient[] connections =
        [.. Enumerable.Range(0, robots).Select(robot => Connect(cluster.HttpOf(robot % 2)))];

    /// <summary>How long the robots drive before their replies count.</summary>
    public static TimeSpan WarmUp { get; } = TimeSpan.FromSeconds(3);

    public static Option<int> RobotsFlag() => Flag.WithDefault("--robots", "The size of the fleet.", 1000);

    public static Option<double> SecondsFlag() => Flag.WithDefault("--seconds", "How long to measure each rate.", 15.0);

    /// <summary>A cluster that accepts the token of <see cref="Connect"/>.</summary>
    public static LocalCluster NewCluster() => new() { Settings = { ["DMAPF_TOKEN"] = Token } };

    public static HttpClient Connect(Uri silo) => new(new SocketsHttpHandler { UseProxy = false, UseCookies = false })
    {
        BaseAddress = silo,
        DefaultRequestHeaders = { Authorization = new("Bearer", Token) },
    };

    /// <summary>A BTPG whose routes last for the whole measurement.</summary>
    public static ExecutionGraph GraphFor(int robots, double reportsPerSecond, double seconds)
    {
        var steps = (int)Math.Ceiling(reportsPerSecond * (seconds + WarmUp.TotalSeconds));
        var plan = Instances.Roaming(robots, steps, side: (int)(8 * Math.Sqrt(robots)));
        var options = new GraphOptions
        {
            FirstPassOnly = true,
            KeepHarmfulPairs = true,
            TimeLimit = TimeSpan.FromSeconds(10),
        };
        return GraphBuilder.Build(plan, options).Graph;
    }

    /// <summary>Starts an execution, in which every robot has reported once.</summary>
    public async Task<LiveExecution> StartAsync(MapfClient client, ExecutionGraph graph)
    {
        var execution = await client.StartExecutionAsync(graph);
        await Parallel.ForAsync(0, robots, async (robot, _) => await ReportAsync(execution.Id, robot, reached: 0));
        return execution;
    }

    /// <summary>
    /// Drives every robot for the warm-up and then the given seconds. Returns the replies after the warm-up.
    /// </summary>
    public async Task<TimedReply[]> DriveAsync(string execution, double reportsPerSecond, double seconds)
    {
        var clock = Stopwatch.StartNew();
        var repliesByRobot = await Task.WhenAll(Enumerable.Range(0, robots).Select(DriveRobotAsync));
        return [.. repliesByRobot.SelectMany(replies => replies)];

        async Task<List<TimedReply>> DriveRobotAsync(int robot)
        {
            // The robots' reports are spread evenly over a period.
            var period = 1 / reportsPerSecond;
            var firstDue = (double)robot / robots / reportsPerSecond;
            List<TimedReply> replies = [];
            var reached = 0;
            var cleared = 0;
            for (var due = firstDue; due < WarmUp.TotalSeconds + seconds; due += period)
            {
                await WaitUntilAsync(clock, due);
                var moves = reached < cleared;
                if (moves)
                    reached++;
                cleared = await ReportAsync(execution, robot, reached);
                if (due >= WarmUp.TotalSeconds)
                    replies.Add(new((clock.Elapsed.TotalSeconds - due) * 1000, moves));
            }

            return replies;
        }
    }

    public void Dispose()
    {
        foreach (var connection in connections)
            connection.Dispose();
    }

    /// <summary>A timer rounds down to whole milliseconds, and a report must not leave before it is due.</summary>
    private static async ValueTask WaitUntilAsync(Stopwatch clock, double dueSeconds)
    {
        var secondsLeft = dueSeconds - clock.Elapsed.TotalSeconds;
        while (secondsLeft > 0)
        {
            await Task.Delay(1 + (int)(secondsLeft * 1000));
            secondsLeft = dueSeconds - clock.Elapsed.TotalSeconds;
        }
    }

    /// <summary>Reports the route index that a robot has reached, and gives the one that it is cleared to.</summary>
    private async Task<int> ReportAsync(string execution, int robot, int reached)
    {
        var route = $"/v1/executions/{execution}/agents/{robot}/progress";
        var report = new StringContent($$"""{"reached": {{reached}}}""");
        using var response = await connections[robot].PostAsync(route, report);
        response.EnsureSuccessStatusCode();
        var reply = await response.Content.ReadFromJsonAsync<JsonElement>();
        return reply.GetProperty("cleared").GetInt32();
    }

    /// <summary>How long after a report was due its reply came, and whether the robot had moved.</summary>
    public readonly record struct TimedReply(double Milliseconds, bool Moved);
}
