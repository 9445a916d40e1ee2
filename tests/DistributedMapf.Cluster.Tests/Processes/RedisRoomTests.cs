using System.Net;
using DistributedMapf.Silo;
using Xunit.Abstractions;

namespace DistributedMapf.Cluster.Tests;

/// <summary>Large records, and a Redis that fills up.</summary>
[Trait("Needs", "Processes")]
public sealed class RedisRoomTests(ITestOutputHelper output) : RedisTest(output)
{
    [Fact]
    public async Task A_large_record_is_stored_in_chunks_on_its_own_connection_and_leaves_none_behind()
    {
        Cluster.Settings["DMAPF_MAX_REQUEST_MEGABYTES"] = "64";
        await Cluster.StartRedisAsync();
        await Task.WhenAll(Cluster.StartSiloAsync(0), Cluster.StartSiloAsync(1));
        await using var client = await Cluster.ConnectAsync();
        var plan = LargeJobs.Plan(megabytes: 3);

        var job = await client.SubmitGraphAsync(plan, LargeJobs.Options);
        var graph = (await job.GetResultAsync()).Graph;
        var execution = await client.StartExecutionAsync(graph);

        Assert.Equal(plan.Names, graph.Names);
        Assert.Equal(plan.Names, (await execution.GetStatusAsync()).Agents.Select(agent => agent.Name));
        var result = Assert.Single(await KeysAsync($"*/chunks/job/{job.Id}/result-*"));
        var chunks = (byte[][])(await RedisAsync("HVALS", result))!;
        Assert.Equal((await job.GetStatusAsync()).ResultBytes, chunks.Sum(chunk => chunk.Length));
        Assert.Equal(ChunkedStorage.ChunkBytes, chunks.Max(chunk => chunk.Length));
        var connections = $"{await RedisAsync("CLIENT", "LIST")}";
        Assert.All(["name=dmapf-control", "name=dmapf-bulk"], name =>
            Assert.Contains(name, connections, StringComparison.Ordinal));

        await job.DeleteAsync();
        Assert.Empty(await KeysAsync($"*{job.Id}*"));
    }

    [Fact]
    public async Task A_record_in_chunks_of_version_1_is_read_whole()
    {
        await Cluster.StartRedisAsync();
        var samples = Repository.PathOf("tests/DistributedMapf.Cluster.Tests/Samples");
        var result = await File.ReadAllBytesAsync(Path.Combine(samples, "pipeline-result.json"));
        const string Id = "0123456789abcdef0123";
        const string Result = $"job/{Id}/result-00000000000000000000000000000007";
        await RedisAsync(
            "HSET",
            $"dmapf/state/job/{Id}/job",
            "etag",
            "1",
            "data",
            await File.ReadAllTextAsync(Path.Combine(samples, "job-with-result-size.json")));
        await RedisAsync(
            "HSET",
            $"dmapf/state/{Result}",
            "etag",
            "1",
            "data",
            await File.ReadAllTextAsync(Path.Combine(samples, "chunked-head.json")));
        foreach (var (number, chunk) in result.Chunk(1000).Index())
            await RedisAsync("HSET", $"dmapf/chunks/{Result}", $"00ff/{number}", chunk);

        await Cluster.StartSiloAsync(0);

        Assert.Equal(5, (int?)(await Silo.CallAsync($"GET /v1/jobs/{Id}/result"))["solve"]?["cost"]);
    }

    [Fact]
    public async Task Jobs_are_refused_while_executions_still_have_room_and_deleting_results_makes_more()
    {
        Cluster.RedisArguments = [.. Cluster.RedisArguments, "--maxmemory", "12mb"];
        await Cluster.StartRedisAsync();
        await Cluster.StartSiloAsync(0);
        await using var client = await Cluster.ConnectAsync();
        var plan = LargeJobs.Plan(megabytes: 0.7);
        List<Job> jobs = [];

        var refusal = await Assert.ThrowsAsync<QueueFullException>(async () =>
        {
            for (var job = 0; job < 30; job++)
            {
                jobs.Add(await client.SubmitGraphAsync(plan, LargeJobs.Options));
                await jobs[^1].WaitAsync();
            }
        });

        Assert.Contains("new jobs may fill 60%", refusal.Message, StringComparison.Ordinal);
        Assert.Equal((3, "none"), await ReportAsync(await StartExecutionAsync(), 0, 0));
        (await Silo.Http.GetAsync("/health/ready")).EnsureSuccessStatusCode();
        await Silo.CallAsync($"DELETE /v1/jobs/{jobs[0].Id}/result");
        var deleted = await Child.RunAsync(
            Child.Dmapf,
            ["jobs", "delete", jobs[1].Id, "--cluster", Cluster.RedisAddress],
            Patient.ClientSettings);
        Assert.Equal($"deleted job {jobs[1].Id}\n", deleted.Expect(0).Output);
        Assert.Equal(
            plan.Names,
            (await (await client.SubmitGraphAsync(plan, LargeJobs.Options)).GetResultAsync()).Graph.Names);
    }

    [Fact]
    public async Task A_full_redis_makes_silos_unready_refuses_a_new_one_in_words_and_still_lets_a_result_be_deleted()
    {
        Cluster.Settings["DMAPF_MAX_REQUEST_MEGABYTES"] = "64";
        await Cluster.StartRedisAsync();
        await Cluster.StartSiloAsync(0);
        await using var client = await Cluster.ConnectAsync();
        var job = await client.SubmitGraphAsync(LargeJobs.Plan(megabytes: 12), LargeJobs.Options);
        await job.WaitAsync();

        await RedisAsync("CONFIG", "SET", "maxmemory", "8mb");

        Assert.Contains(
            "Redis takes no writes: OOM",
            await ReadinessAsync(HttpStatusCode.ServiceUnavailable),
            StringComparison.Ordinal);
        Assert.Contains(
            "Redis takes no writes: OOM",
            (await Assert.ThrowsAsync<IOException>(() => Cluster.StartSiloAsync(1))).Message,
            StringComparison.Ordinal);
        await job.DeleteAsync();
        await ReadinessAsync(HttpStatusCode.OK);
    }
}
