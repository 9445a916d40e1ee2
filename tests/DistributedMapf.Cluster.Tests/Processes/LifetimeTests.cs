using System.Net;
using System.Net.Sockets;
using System.Text;
using Xunit.Abstractions;

namespace DistributedMapf.Cluster.Tests;

/// <summary>A silo while it joins, while others upload to it, and while it stops.</summary>
[Trait("Needs", "Processes")]
public sealed class LifetimeTests(ITestOutputHelper output) : RedisTest(output)
{
    [Theory]
    [InlineData("away")]
    [InlineData("frozen")]
    [InlineData("full")]
    public async Task A_silo_ends_at_its_own_deadline_whatever_is_wrong_with_redis(string fault)
    {
        Cluster.Settings["DMAPF_DRAIN_SECONDS"] = "2";
        var redis = await Cluster.StartRedisAsync();
        var silo = await Cluster.StartSiloAsync(0);
        await (fault == "full"
            ? RedisAsync("CONFIG", "SET", "maxmemory", "1")
            : redis.SignalAsync(fault == "away" ? "KILL" : "STOP"));

        await silo.SignalAsync("TERM");

        Assert.Contains(
            "dmapf: the silo could not hand over its work within drainSeconds (2 s)",
            (await silo.ExitAsync()).Expect(1).Error,
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task Uploads_that_stall_hold_up_neither_another_submission_nor_the_drain()
    {
        Cluster.Settings["DMAPF_DRAIN_SECONDS"] = "600";
        var silo = await Cluster.StartSiloAsync(0, withRedis: false);
        var uploads = await Task.WhenAll(Enumerable.Range(0, 12).Select(_ => BeginUploadAsync()));

        Assert.Equal((3, "none"), await ReportAsync(await StartExecutionAsync(), 0, 0));
        await silo.SignalAsync("TERM");

        var log = (await silo.ExitAsync()).Expect(0).Error;
        Assert.Contains("The silo has stopped", log, StringComparison.Ordinal);
        Assert.DoesNotContain("fail: Microsoft.AspNetCore", log, StringComparison.Ordinal);
        Array.ForEach(uploads, upload => upload.Dispose());
    }

    [Fact]
    public async Task Submissions_that_meet_no_redis_all_get_503()
    {
        var redis = await Cluster.StartRedisAsync();
        await Cluster.StartSiloAsync(0);
        redis.Kill();

        var responses = await Task.WhenAll(
            Enumerable.Range(0, 30)
                .Select(_ => Silo.SendAsync("POST /v1/executions", HttpSilo.TextOf(SmallGraph.Graph))));

        foreach (var response in responses)
        {
            Assert.StartsWith(
                "the cluster has not answered",
                await HttpSilo.ProblemAsync(response, HttpStatusCode.ServiceUnavailable),
                StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task A_silo_that_is_still_joining_is_live_and_not_ready()
    {
        await Cluster.StartRedisAsync();
        var member = await Cluster.StartSiloAsync(1);

        // A silo joins only once every member has answered it.
        await member.SignalAsync("STOP");
        var joining = Cluster.StartSiloAsync(0);
        await Eventually.TrueAsync(
            async () => await Record.ExceptionAsync(() => Silo.Http.GetStringAsync("/health/live")) is null,
            () => "it is live");

        using var readiness = await Silo.Http.GetAsync("/health/ready");
        Assert.Equal(
            "Unhealthy\nthe silo is joining or leaving the cluster",
            await readiness.Content.ReadAsStringAsync());
        await member.SignalAsync("CONT");
        await joining;
        await ReadinessAsync(HttpStatusCode.OK);
    }

    [Fact]
    public async Task An_upload_that_would_fill_the_heap_is_refused_and_the_job_beside_it_goes_on()
    {
        Cluster.Settings["DOTNET_GCHeapHardLimit"] = "0x10000000";
        Cluster.Settings["DMAPF_MAX_REQUEST_MEGABYTES"] = "64";
        await Cluster.StartSiloAsync(0, withRedis: false);
        const string Options = """{"seeds": 1000000, "delays": {"share": 1, "chance": 0.99}}""";
        var graph = HttpSilo.TextOf(SmallGraph.Graph);
        var endless = $$"""{"kind": "simulate", "graph": {{graph}}, "options": {{Options}} }""";
        var job = $"/v1/jobs/{(await Silo.CallAsync("POST /v1/jobs", endless))["id"]}";
        await Eventually.TrueAsync(
            async () => (long?)(await Silo.CallAsync($"GET {job}"))["progress"]?["done"] > 0,
            () => "the job is at work");
        var places = string.Join(',', Enumerable.Range(0, 1_500_000).Select(x => $"[{x},0]"));

        using var upload = await Silo.SendAsync(
            "POST /v1/jobs",
            $$$"""{"kind": "graph", "plan": {"agents": [{"path": [{{{places}}}]}]}}""");

        Assert.Contains(
            "a third of its memoryMegabytes",
            await HttpSilo.ProblemAsync(upload, HttpStatusCode.RequestEntityTooLarge),
            StringComparison.Ordinal);
        await Silo.CallAsync($"DELETE {job}");
        Assert.InRange((int)(await Silo.CallAsync($"GET {job}/result?wait=60"))["seeds"]!, 1, int.MaxValue);
    }

    /// <summary>Half of a body, which is enough for the web server not to drop it as too slow.</summary>
    private async Task<TcpClient> BeginUploadAsync()
    {
        var connection = new TcpClient();
        await connection.ConnectAsync(IPAddress.Loopback, Cluster.HttpOf(0).Port);
        var head = $"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nAuthorization: "
            + $"Bearer {HttpSilo.Token}\r\nContent-Length: 1000000\r\n\r\n";
        await connection.GetStream().WriteAsync(Encoding.ASCII.GetBytes(head + new string(' ', 500_000)));
        return connection;
    }
}
