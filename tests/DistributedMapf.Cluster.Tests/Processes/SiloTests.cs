using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using StackExchange.Redis;
using Xunit.Abstractions;

namespace DistributedMapf.Cluster.Tests;

[Trait("Needs", "Processes")]
public sealed class SiloTests(ITestOutputHelper output) : IDisposable
{
    private static readonly string[] Example =
    [
        Repository.PathOf("examples/warehouse.map"),
        Repository.PathOf("examples/warehouse.scen"),
    ];

    private readonly LocalCluster cluster = new();

    public void Dispose()
    {
        output.WriteLine(cluster.Logs);
        cluster.Dispose();
    }

    [Fact]
    public async Task A_silo_that_joins_gets_work_and_a_job_that_keeps_losing_silos_is_given_up()
    {
        cluster.Settings["DMAPF_MAX_CRASHES"] = "0";
        await cluster.StartRedisAsync();
        await cluster.StartSiloAsync(0);
        await using var client = await cluster.ConnectAsync();
        var job = await client.SubmitSolveAsync(Instances.Corridor(60), Instances.PlainSearch);

        var late = await cluster.StartSiloAsync(1);
        await Eventually.TrueAsync(
            async () => (await job.GetStatusAsync()).Work?.Leases.ContainsKey(cluster.AddressOf(1)) == true,
            () => "the new silo does work");
        late.Kill();

        Assert.Equal(
            JobFailure.Crashes,
            (await Assert.ThrowsAsync<JobFailedException>(() => job.GetResultAsync())).Status.Failure);
        var next = await client.SubmitSolveAsync(Instances.Corridor(3), Instances.Unhurried);
        Assert.Equal(SolveStatus.Optimal, (await next.GetResultAsync()).Status);
    }

    [Fact]
    public async Task A_job_that_exhausts_the_heap_fails_and_the_silo_goes_on()
    {
        cluster.Settings["DOTNET_GCHeapHardLimit"] = "0x10000000";
        await cluster.StartSiloAsync(0, withRedis: false);
        await using var client = await MapfClient.ConnectAsync(
            new() { Gateway = cluster.GatewayOf(0), ConnectTimeout = Eventually.Deadline });

        // Agents that cross a few cells this often have tens of millions of dependencies.
        var glutton = await client.SubmitGraphAsync(
            Instances.Roaming(agents: 4, steps: 20_000, side: 4),
            new() { Kind = GraphKind.Adg, Method = GraphMethod.Cp });

        Assert.Equal(JobFailure.OutOfMemory, (await glutton.WaitAsync()).Failure);
        var next = await client.SubmitSolveAsync(Instances.Corridor(3), Instances.Unhurried);
        Assert.Equal(SolveStatus.Optimal, (await next.GetResultAsync()).Status);
    }

    [Fact]
    public async Task Without_redis_one_silo_serves_an_injected_client_and_sends_metrics_and_traces()
    {
        var received = new ConcurrentQueue<string>();
        cluster.Settings["DMAPF_OTLP_ENDPOINT"] = $"http://127.0.0.1:{Ports.Reserve(1)}/";
        using var collector = new HttpListener { Prefixes = { cluster.Settings["DMAPF_OTLP_ENDPOINT"] } };
        collector.Start();
        _ = CollectAsync(collector, received);
        await using var services = new ServiceCollection().AddMapfClient(options =>
        {
            options.Gateway = cluster.GatewayOf(0);
            options.ConnectTimeout = Eventually.Deadline;
        }).BuildServiceProvider();
        var client = services.GetRequiredService<MapfClient>();
        var silo = await cluster.StartSiloAsync(0, withRedis: false);

        var job = await client.SubmitSolveAsync(Instances.Corridor(3));
        Assert.Equal(Instances.CorridorCost(3), (await job.GetResultAsync()).Plan?.Cost);
        await silo.SignalAsync("TERM");

        (await silo.ExitAsync()).Expect(0);
        var metrics = received.Where(post => post.StartsWith("/v1/metrics", StringComparison.Ordinal));
        var traces = received.Where(post => post.StartsWith("/v1/traces", StringComparison.Ordinal));
        Assert.Contains(metrics, post => post.Contains("dmapf.jobs.ended", StringComparison.Ordinal));
        Assert.Contains(traces, post => post.Contains(job.Id, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("silo --redis", false)]
    [InlineData("jobs list --cluster", false)]
    [InlineData("jobs list --cluster", true)]
    public async Task An_unreachable_redis_is_a_clear_error(string command, bool acceptsAndStaysSilent)
    {
        using var listener = new TcpListener(IPAddress.Loopback, cluster.RedisPort);
        if (acceptsAndStaysSilent)
            listener.Start();
        var port = Ports.Reserve(2);

        var exit = await Child.RunAsync(
            Child.Dmapf,
            [.. command.Split(' '), cluster.RedisAddress],
            [new("DMAPF_PORT", $"{port}"), new("DMAPF_GATEWAY_PORT", $"{port + 1}")]);

        Assert.StartsWith(
            $"dmapf: cannot use Redis at {cluster.RedisAddress}: it does not answer",
            Assert.Single(exit.Expect(1).Error.TrimEnd().Split('\n')),
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_redis_that_does_not_answer_is_given_up_within_10_seconds()
    {
        ConfigurationOptions used = new();
        var options = new MapfClientOptions { Redis = cluster.RedisAddress };
        var cancelled = new CancellationToken(canceled: true);

        await Record.ExceptionAsync(() => RedisConnector.ConnectAsync(options, tls: null, Keep, cancelled));

        // It waits for the connection, and then for one ping.
        Assert.Equal("dmapf", used.ClientName);
        Assert.InRange((used.ConnectRetry * used.ConnectTimeout) + used.AsyncTimeout, 1, 10_000);

        void Keep(ConfigurationOptions configuration) => used = configuration;
    }

    [Fact]
    public async Task A_redis_with_no_silo_and_a_port_that_is_taken_are_clear_errors()
    {
        await cluster.StartRedisAsync();

        await ConnectionFailure.AssertAsync(
            new() { Redis = cluster.RedisAddress }, "no silo of the cluster 'dmapf' is registered");
        var taken = await Child.RunAsync(Child.Dmapf, ["silo", "--port", $"{cluster.RedisPort}"]);

        Assert.StartsWith(
            $"dmapf: cannot listen on {cluster.RedisAddress}", taken.Expect(1).Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Redis_holds_versioned_records_with_no_type_names_and_none_of_a_job_that_has_expired()
    {
        cluster.Settings["DMAPF_RETENTION_SECONDS"] = "1";
        cluster.Settings["DMAPF_CHECKPOINT_SECONDS"] = "0.1";
        await cluster.StartRedisAsync();
        await cluster.StartSiloAsync(0);
        await using var client = await cluster.ConnectAsync();
        await using var redis = await Patient.ConnectToRedisAsync(cluster.RedisAddress);
        var job = await client.SubmitPipelineAsync(Instances.Corridor(60), new() { Solve = Instances.PlainSearch });
        await Eventually.TrueAsync(
            async () => (await job.GetStatusAsync()).Work?.Checkpoints > 0,
            () => "there is a checkpoint");

        var keys = Keys("*/state/*");
        Assert.Equal(["checkpoint", "job", "queue", "request"], keys.Select(key => key.Split('/')[^1]).Order());
        foreach (var key in keys)
        {
            string? record = await redis.GetDatabase().HashGetAsync(key, "data");
            Assert.StartsWith("{\"version\":1,", record, StringComparison.Ordinal);
            Assert.DoesNotMatch(@"DistributedMapf|System\.|Orleans|\$type", key + record);
        }

        await job.CancelAsync();
        await Eventually.TrueAsync(() => Keys($"*{job.Id}*").Length == 0, () => "the job's records are gone");

        string[] Keys(string pattern) =>
            [.. redis.GetServers()[0].Keys(pattern: pattern).Select(key => key.ToString())];
    }

    [Fact]
    public async Task The_cluster_script_serves_the_sample_and_the_jobs_commands_and_stops_all_it_started()
    {
        using var script = new Child(
            Repository.PathOf("scripts/cluster.sh"),
            ["2"],
            [
                new("REDIS_PORT", $"{cluster.RedisPort}"),
                new("FIRST_PORT", $"{cluster.RedisPort + 1}"),
                new("CLUSTER_FOLDER", cluster.Files.Folder),
                new("PUBLISHED_DMAPF", Child.Dmapf),
            ]);
        await script.PrintsAsync("2 silos are ready");

        var sample = await Child.RunAsync(
            Repository.PathOf(
                $"artifacts/bin/ClientSample/{new DirectoryInfo(AppContext.BaseDirectory).Name}/ClientSample"),
            [cluster.RedisAddress, .. Example]);
        string[] run =
            ["run", .. Example, "-k", "20", "--detach", "--key", "night shift", .. Instances.UnhurriedFlags.Split(' ')];
        var id = (await Dmapf(run)).Expect(0).Output.Trim();
        var again = (await Dmapf([.. run, "--json"])).Expect(0).Json;
        var result = (await Dmapf(["jobs", "result", id, "--out", cluster.Files["out"], "--json"])).Expect(0).Json;

        Assert.Matches(
            @"Optimal plan of cost \d+; [1-9]\d* pairs win back .*\n40 robots arrived",
            sample.Expect(0).Output);
        Assert.Equal((id, "optimal"), (again.GetProperty("id").GetString(), result.GetProperty("status").GetString()));
        Assert.Equal(
            ["graph.json", "plan.json", "report.html"],
            Directory.GetFiles(cluster.Files["out"]).Select(Path.GetFileName).Order());
        Assert.Matches(
            $"^id .*\n{id} +pipeline +completed .*\n.* simulate .*\n.* graph .*\n.* solve .*\n$",
            (await Dmapf(["jobs", "list"])).Expect(0).Output);
        Assert.Equal(
            "completed",
            (await Dmapf(["jobs", "cancel", id, "--json"])).Expect(0).Json.GetProperty("state").GetString());
        Assert.Contains(
            "there is no job",
            (await Dmapf(["jobs", "show", JobId.Of("other")])).Expect(2).Error,
            StringComparison.Ordinal);

        var delivery = (await Dmapf([
            "deliver",
            Repository.PathOf("examples/yard.site.json"),
            Repository.PathOf("examples/yard.tasks.csv"),
            "--agents",
            "4",
            "--detach",
        ])).Expect(0).Output.Trim();
        (await Dmapf(["jobs", "result", delivery, "-o", cluster.Files["schedule.json"]])).Expect(0);
        Assert.Equal(100, DeliveryFile.ReadSchedule(cluster.Files["schedule.json"]).Delivered);

        await script.SignalAsync("TERM");
        (await script.ExitAsync()).Expect(0);
        Assert.All(["silo-0.log", "silo-1.log"], log =>
            Assert.Contains("The silo has stopped", File.ReadAllText(cluster.Files[log]), StringComparison.Ordinal));
        Assert.Contains("ready to exit", File.ReadAllText(cluster.Files["redis.log"]), StringComparison.Ordinal);

        Task<Exit> Dmapf(string[] words) =>
            Child.RunAsync(Child.Dmapf, [.. words, "--cluster", cluster.RedisAddress], Patient.ClientSettings);
    }

    /// <summary>Names and ids stand in OTLP's protobuf as plain text.</summary>
    private static async Task CollectAsync(HttpListener collector, ConcurrentQueue<string> received)
    {
        while (collector.IsListening)
        {
            var call = await collector.GetContextAsync();
            using var body = new StreamReader(call.Request.InputStream, Encoding.Latin1);
            received.Enqueue(call.Request.RawUrl + await body.ReadToEndAsync());
            call.Response.Close();
        }
    }
}
