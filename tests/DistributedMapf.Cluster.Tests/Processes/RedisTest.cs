using System.Net;
using System.Text.Json.Nodes;
using StackExchange.Redis;
using Xunit.Abstractions;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// A test with a Redis and silos of its own, which it starts itself, and a caller of the first silo's HTTP API.
/// </summary>
public abstract class RedisTest : IDisposable
{
    private readonly ITestOutputHelper output;

    private protected RedisTest(ITestOutputHelper output)
    {
        this.output = output;
        Silo.Http.BaseAddress = Cluster.HttpOf(0);
    }

    private protected HttpSilo Silo { get; } = new();

    private protected LocalCluster Cluster => Silo.Cluster;

    public void Dispose()
    {
        output.WriteLine(Cluster.Logs);
        Silo.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Starts an execution of the <see cref="SmallGraph"/>, and gives its path.</summary>
    private protected async Task<string> StartExecutionAsync() =>
        $"/v1/executions/{(await Silo.CallAsync("POST /v1/executions", HttpSilo.TextOf(SmallGraph.Graph)))["id"]}";

    private protected Task<HttpResponseMessage> SendReportAsync(string execution, int agent, int reached) =>
        Silo.SendAsync($"POST {execution}/agents/{agent}/progress", $$"""{"reached": {{reached}}}""");

    private protected async Task<(int Cleared, string Hold)> ReportAsync(string execution, int agent, int reached)
    {
        JsonNode answer = await Silo.CallAsync(
            $"POST {execution}/agents/{agent}/progress",
            $$"""{"reached": {{reached}}}""");
        return ((int)answer["cleared"]!, (string)answer["hold"]!);
    }

    /// <summary>Waits until the first silo's readiness is as wanted, and gives what it says.</summary>
    private protected async Task<string> ReadinessAsync(HttpStatusCode wanted)
    {
        var text = "";
        await Eventually.TrueAsync(
            async () =>
            {
                using var response = await Silo.Http.GetAsync("/health/ready");
                text = await response.Content.ReadAsStringAsync();
                return response.StatusCode == wanted;
            },
            () => $"readiness is {wanted}, not: {text}");
        return text;
    }

    private protected async Task<RedisResult> RedisAsync(string command, params object[] arguments)
    {
        await using var redis = await Patient.ConnectToRedisAsync(Cluster.RedisAddress);
        return await redis.GetDatabase().ExecuteAsync(command, arguments);
    }

    private protected async Task<string[]> KeysAsync(string pattern) => (string[])(await RedisAsync("KEYS", pattern))!;
}
