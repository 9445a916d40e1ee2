using System.Text.Json.Nodes;
using DistributedMapf.Grains;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// The samples were written by version 1, and are never rewritten: a cluster that is upgraded still holds such records.
/// </summary>
public sealed class RecordTests
{
    [Theory]
    [InlineData("job", typeof(JobRecord))]
    [InlineData("queue", typeof(JobQueue))]
    [InlineData("checkpoint", typeof(JobCheckpoint))]
    [InlineData("solve-request", typeof(SolveRequest))]
    [InlineData("graph-request", typeof(GraphRequest))]
    [InlineData("simulate-request", typeof(SimulationRequest))]
    [InlineData("replan-request", typeof(ReplanRequest))]
    [InlineData("replan-result", typeof(ReplanResult))]
    [InlineData("pipeline-request", typeof(PipelineRequest))]
    [InlineData("pipeline-result", typeof(PipelineResult))]
    [InlineData("deliver-request", typeof(DeliveryRequest))]
    [InlineData("deliver-result", typeof(DeliveryResult))]
    [InlineData("execution", typeof(ExecutionRecord))]
    [InlineData("execution-with-histories", typeof(ExecutionRecord))]
    [InlineData("job-with-result-size", typeof(JobRecord))]
    [InlineData("execution-list", typeof(ExecutionEntry[]))]
    [InlineData("execution-request", typeof(ExecutionRequest))]
    [InlineData("execution-list", typeof(ExecutionStatus[]))]
    public void Nothing_that_a_stored_record_holds_is_lost_in_reading_it(string sample, Type type)
    {
        var rewritten = VersionedJson.Encode(VersionedJson.Decode(Sample(sample), type));

        Assert.Empty(Leaves(JsonNode.Parse(Sample(sample))).Except(Leaves(JsonNode.Parse(rewritten))));
    }

    [Fact]
    public void A_stored_plan_and_graph_are_read_as_they_were()
    {
        var result = VersionedJson.Decode<PipelineResult>(Sample("pipeline-result"));

        Assert.Equal(5, result.Solve.Plan?.Cost);
        Assert.Empty(PlanValidator.FindFaults(result.Problem, result.Solve.Plan!));
        Assert.Equal([new(1, 0), new(1, 1), new(1, 2)], result.Graph?.Graph.RouteOf(1));
    }

    [Fact]
    public void A_stored_schedule_delivers_its_stored_tasks()
    {
        var request = VersionedJson.Decode<DeliveryRequest>(Sample("deliver-request"));
        var result = VersionedJson.Decode<DeliveryResult>(Sample("deliver-result"));

        Assert.Equal([new("store", "wall", 0), new("store", "wall", 150.5)], request.Problem.Tasks);
        Assert.Empty(ScheduleValidator.FindFaults(request.Problem, result.Schedule!));
    }

    [Fact]
    public void An_option_that_a_record_lacks_keeps_its_default() =>
        Assert.Equal(
            new GraphOptions { Seed = 3 },
            VersionedJson.Decode<GraphOptions>("""{"version":1,"value":{"seed":3,"later":true}}"""u8));

    [Fact]
    public async Task Something_longer_than_a_chunk_arrives_whole()
    {
        var whole = new byte[(9 << 20) + 1];
        new Random(1).NextBytes(whole);

        var read = await Chunk.ReadAllAsync(offset => Task.FromResult(Chunk.Of(whole, offset)));

        Assert.True(whole.AsSpan().SequenceEqual(read));
        Assert.InRange(Chunk.Of(whole, 0).Bytes.Length, 1, whole.Length / 2);
    }

    private static byte[] Sample(string name) =>
        File.ReadAllBytes(Repository.PathOf($"tests/DistributedMapf.Cluster.Tests/Samples/{name}.json"));

    /// <summary>Deflated files are left out, as one file can deflate in many ways.</summary>
    private static IEnumerable<string> Leaves(JsonNode? node) => node switch
    {
        JsonObject fields => fields.Where(field => field.Key != "deflated").SelectMany(field => Leaves(field.Value)),
        JsonArray items => items.SelectMany(Leaves),
        null => [],
        _ => [$"{node.GetPath()} = {node.ToJsonString()}"],
    };
}
