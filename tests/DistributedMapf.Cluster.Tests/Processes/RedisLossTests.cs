using System.Net;
using Xunit.Abstractions;

namespace DistributedMapf.Cluster.Tests;

/// <summary>Redis is away, or comes back empty or older.</summary>
[Trait("Needs", "Processes")]
public sealed class RedisLossTests(ITestOutputHelper output) : RedisTest(output)
{
    private string Log => Cluster.Files["appendonlydir"];

    [Fact]
    public async Task An_overrun_while_redis_is_away_gets_409_and_outlives_the_silo_that_took_it()
    {
        var processes = await Cluster.StartWithCoordinatorsOnFirstSiloAsync(["fleet"]);
        await using var client = await Cluster.ConnectAsync();
        var execution = await client.StartExecutionAsync(SmallGraph.Graph, key: "fleet");
        processes[0].Kill();

        await HttpSilo.ProblemAsync(
            await SendReportAsync($"/v1/executions/{execution.Id}", 0, 3),
            HttpStatusCode.Conflict);
        processes[1].Kill();
        await Cluster.StartRedisAsync();

        Assert.Equal(
            new() { Cleared = 2, Reached = 0, Goal = 6, Hold = Hold.Overrun, WaitsFor = 0 },
            await execution.ReportAsync(1, 0));
    }

    [Fact]
    public async Task An_overrun_is_stored_once_redis_is_back_though_nobody_calls()
    {
        var redis = await Cluster.StartRedisAsync();
        await Cluster.StartSiloAsync(0);
        var execution = await StartExecutionAsync();
        redis.Kill();
        await HttpSilo.ProblemAsync(await SendReportAsync(execution, 0, 3), HttpStatusCode.Conflict);

        await Cluster.StartRedisAsync();

        var key = Assert.Single(await KeysAsync("*/ledger"));
        await Eventually.TrueAsync(
            async () =>
                $"{await RedisAsync("HGET", key, "data")}".Contains("\"overruns\":{\"0\":3}", StringComparison.Ordinal),
            () => "it is stored");
        Assert.Equal((2, "overrun"), await ReportAsync(execution, 1, 0));
    }

    [Fact]
    public async Task Silos_end_when_redis_comes_back_empty_and_a_new_one_works()
    {
        var redis = await Cluster.StartRedisAsync();
        Child[] silos = [await Cluster.StartSiloAsync(0), await Cluster.StartSiloAsync(1)];
        Assert.DoesNotMatch("deadlock|warn: DistributedMapf", string.Concat(silos.Select(silo => silo.Error)));
        redis.Kill();
        Directory.Delete(Log, recursive: true);

        await Cluster.StartRedisAsync();

        foreach (var silo in silos)
        {
            Assert.Contains(
                "dmapf: Redis no longer lists this silo as a member",
                (await silo.ExitAsync()).Expect(1).Error,
                StringComparison.Ordinal);
        }

        await Cluster.StartSiloAsync(0);
        Assert.Equal((3, "none"), await ReportAsync(await StartExecutionAsync(), 0, 0));
    }

    [Fact]
    public async Task Both_boards_register_their_reminders_again_though_their_records_exist()
    {
        await Cluster.StartRedisAsync();
        var first = await Cluster.StartSiloAsync(0);
        await using (var client = await Cluster.ConnectAsync())
        {
            await (await client.SubmitSolveAsync(Instances.Corridor(3), Instances.Unhurried)).WaitAsync();
            await client.StartExecutionAsync(SmallGraph.Graph);
        }

        await Eventually.TrueAsync(async () => await RemindersAsync() == 2, () => "both are registered");
        first.Kill();
        await RedisAsync("DEL", Assert.Single(await KeysAsync("*reminders*")));

        await Cluster.StartSiloAsync(0);
        await Silo.CallAsync("GET /v1/jobs");
        await Silo.CallAsync("GET /v1/executions");

        await Eventually.TrueAsync(async () => await RemindersAsync() == 2, () => "both are registered again");

        async Task<int> RemindersAsync() =>
            await KeysAsync("*reminders*") is [var key] ? (int)await RedisAsync("ZCARD", key) : 0;
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_older_copy_of_redis_halts_the_execution_even_if_it_also_ends_the_silos(
        bool membersChangedSince)
    {
        var redis = await Cluster.StartRedisAsync();
        List<Child> silos = [await Cluster.StartSiloAsync(0)];
        var execution = await StartExecutionAsync();
        var copy = Directory.GetFiles(Log).ToDictionary(file => file, File.ReadAllBytes);
        Assert.Equal((3, "none"), await ReportAsync(execution, 0, 0));
        if (membersChangedSince)
            silos.Add(await Cluster.StartSiloAsync(1));

        redis.Kill();
        foreach (var (file, bytes) in copy)
            await File.WriteAllBytesAsync(file, bytes);
        await Cluster.StartRedisAsync();
        if (membersChangedSince)
        {
            foreach (var silo in silos)
                Assert.Contains("older state", (await silo.ExitAsync()).Expect(1).Error, StringComparison.Ordinal);
            await Cluster.StartSiloAsync(0);
        }

        await ReadinessAsync(HttpStatusCode.OK);
        Assert.Equal((0, "cancelled"), await ReportAsync(execution, 1, 0));
        Assert.Contains(
            "older state", (string?)(await Silo.CallAsync($"GET {execution}"))["haltReason"], StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_sentinel_is_refused_and_named_as_a_possible_cause()
    {
        using var sentinel = new Child(
            "redis-server",
            [Cluster.Files.Write("sentinel.conf", $"bind 127.0.0.1\nport {Cluster.RedisPort}\n"), "--sentinel"]);
        await sentinel.PrintsAsync("Sentinel ID is");

        var refusal = await Assert.ThrowsAsync<IOException>(() => Cluster.StartSiloAsync(0));

        Assert.Contains("that it is no Sentinel", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Unsafe_settings_are_named_at_the_start_and_in_each_status_until_they_are_mended()
    {
        Cluster.RedisArguments = ["--save", "", "--maxmemory-policy", "allkeys-lru"];
        await Cluster.StartRedisAsync();
        var silo = await Cluster.StartSiloAsync(0);
        await using var client = await Cluster.ConnectAsync();
        var execution = await client.StartExecutionAsync(SmallGraph.Graph);
        var job = await client.SubmitSolveAsync(Instances.Corridor(3), Instances.Unhurried);

        string[] texts =
        [
            silo.Error,
            await WarningsAsync(),
            string.Join('\n', (await job.GetStatusAsync()).Warnings),
            await ReadinessAsync(HttpStatusCode.OK),
        ];
        Assert.All(texts, text => Assert.Matches("(?s)'appendonly no'.*'maxmemory-policy allkeys-lru'", text));

        await RedisAsync("CONFIG", "SET", "appendonly", "yes", "maxmemory-policy", "noeviction");
        await Eventually.TrueAsync(
            async () =>
                (await WarningsAsync()).StartsWith("Redis has 'appendfsync everysec'", StringComparison.Ordinal),
            () => "the flushing is named");
        await RedisAsync("CONFIG", "SET", "appendfsync", "always");
        await Eventually.TrueAsync(async () => await WarningsAsync() == "", () => "there is no warning");

        async Task<string> WarningsAsync() => string.Join('\n', (await execution.GetStatusAsync()).Warnings);
    }
}
