using System.Text;

namespace DistributedMapf.Cluster.Tests;

/// <summary>These go past the SDK, as a client of another make or version could.</summary>
public sealed class RequestCheckTests(TwoSilos silos) : IClassFixture<TwoSilos>
{
    private static readonly string Good = Encoding.UTF8.GetString(
        VersionedJson.Encode(new SolveRequest(Instances.Corridor(2), new())));

    [Theory]
    [InlineData("{\"version\":1", "[\"version\",1", "does not begin with a version")]
    [InlineData("\"version\":1", "\"version\":2", "has version 2")]
    [InlineData("\"width\":4", "\"width\":2000000000", "a grid of 2000000000 x 3")]
    [InlineData("\"starts\":[0,1]", "\"starts\":[0,99]", "there is no vertex 99")]
    [InlineData("\"starts\":[0,1]", "\"starts\":[0,0]", "both start at")]
    [InlineData("\"starts\":[0,1]", "\"starts\":[0]", "needs a name, a start and a goal")]
    [InlineData("\"east\"", "null", "a name is missing")]
    [InlineData("\"workers\":null", "\"workers\":-1", "the number of workers")]
    [InlineData("\"solver\":\"auto\"", "\"solver\":77", "77 is not a Solver")]
    [InlineData("\"reasoning\":{", "\"reasoning\":null,\"other\":{", "damaged")]
    public async Task The_silo_refuses_a_wrong_request_and_stores_nothing(string part, string replacement, string cause)
    {
        Assert.Contains(part, Good, StringComparison.Ordinal);

        Assert.Contains(
            cause,
            await RefusalAsync(
                JobId.Of(null),
                JobKind.Solve,
                Encoding.UTF8.GetBytes(Good.Replace(part, replacement, StringComparison.Ordinal))),
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_silo_refuses_a_wrong_id_kind_or_size()
    {
        var good = Encoding.UTF8.GetBytes(Good);

        Assert.Contains("hexadecimal", await RefusalAsync("mine", JobKind.Solve, good), StringComparison.Ordinal);
        Assert.Contains(
            "not a kind of job", await RefusalAsync(JobId.Of(null), (JobKind)99, good), StringComparison.Ordinal);
        Assert.Contains("damaged", await RefusalAsync(JobId.Of(null), JobKind.Graph, good), StringComparison.Ordinal);
        Assert.Contains(
            "limit of 64 MB",
            await RefusalAsync(JobId.Of(null), JobKind.Solve, new byte[65 << 20]),
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_request_with_bytes_changed_at_random_is_read_or_cleanly_refused()
    {
        var random = new SeededRandom(1);
        var plan = Instances.Roaming(agents: 3, steps: 5, side: 3);
        IJobRequest[] requests =
        [
            new PipelineRequest(Instances.Corridor(2), new()),
            new GraphRequest(plan, new()),
            new SimulationRequest(Execution.GraphBuilder.Build(plan).Graph, new()),
        ];
        for (var round = 0; round < 3000; round++)
        {
            var request = requests[round % requests.Length];
            var bytes = VersionedJson.Encode(request);
            bytes[random.Next(bytes.Length)] = round % 2 == 0
                ? bytes[random.Next(bytes.Length)]
                : (byte)random.Next(256);

            var fault = Record.Exception(() => ((IJobRequest)VersionedJson.Decode(bytes, request.GetType())).Check());

            Assert.True(fault is null or InputException, Encoding.UTF8.GetString(bytes));
        }
    }

    private async Task<string> RefusalAsync(string id, JobKind kind, byte[] request)
    {
        var refusal = await Assert.ThrowsAsync<RefusalException>(() =>
            silos.Grains.GetGrain<ICoordinatorGrain>(id).Submit(kind, request));
        Assert.Equal(Refusal.BadInput, refusal.Refusal);
        Assert.DoesNotContain(await silos.Client.ListAsync(), job => job.Id == id);
        return refusal.Message;
    }
}
