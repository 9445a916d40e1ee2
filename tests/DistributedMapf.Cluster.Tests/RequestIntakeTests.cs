using System.Text;
using DistributedMapf.Formats;
using DistributedMapf.Grains;
using DistributedMapf.Silo;

namespace DistributedMapf.Cluster.Tests;

public sealed class RequestIntakeTests : IDisposable
{
    private readonly StoppedClock clock = new();
    private readonly RequestIntake intake;

    public RequestIntakeTests()
    {
        var settings = new JobSettings { MemoryMegabytes = (GC.GetTotalMemory(forceFullCollection: true) >> 20) + 300 };
        intake = new(settings, new(settings, clock), clock);
    }

    private RequestMemory Memory => intake.Memory;

    public void Dispose() => intake.Dispose();

    [Theory]
    [InlineData(
        """{"kind": "graph", "plan": "schedule:\n  a: [{x: 0, y: 0, t: 0}, {x: 1, y: 0, t: 150000000}]"}""",
        "limit of 10000000 steps")]
    [InlineData(
        """{"kind": "solve", "map": "map: {dimensions: [4096, 4096]}\nagents: [{start: [0, 0], goal: [1, 1]}]"}""",
        "a third of its memoryMegabytes")]
    public async Task A_small_text_that_stands_for_much_is_refused_before_it_is_expanded(string job, string cause)
    {
        var body = Encoding.UTF8.GetBytes(job);
        using (var reservation = Memory.Reserve())
        {
            var read = () => JsonBody.Parse<JobBody>(body, HttpJson.Strict).ToRequest();

            var refusal = await Assert.ThrowsAsync<InputException>(() =>
                intake.ReadAsync(reservation, body.Length, read, CancellationToken.None));

            Assert.True(refusal.IsTooLarge);
            Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
        }

        Assert.Equal(0, Memory.InUse);
    }

    [Fact]
    public async Task A_compressed_request_counts_as_what_it_inflates_to()
    {
        var name = new string('a', 1 << 20);
        var plan = new Plan(
            Enumerable.Range(0, (int)(Memory.Budget >> 21))
                .Select(agent => (name, (IEnumerable<Place>)[new(agent, 0)])));
        var request = VersionedJson.Encode(new GraphRequest(plan, new()));
        Assert.InRange(request.Length, 0, Memory.Budget / 30);

        var refusal = await Assert.ThrowsAsync<RefusalException>(() =>
            intake.CheckAsync(JobId.Of(null), request, () => VersionedJson.Decode<GraphRequest>(request)));

        Assert.Equal(Refusal.TooLarge, refusal.Refusal);
    }

    [Fact]
    public async Task A_request_or_upload_that_finds_no_memory_for_a_while_is_refused()
    {
        using var waiting = Memory.Reserve();
        using var hog = Memory.Reserve();
        Assert.True(hog.TryGrowTo(Memory.Budget));
        Task[] calls =
        [
            intake.ReadAsync(waiting, length: 2 << 20, () => "read", CancellationToken.None),
            intake.ReserveUploadAsync(length: 2 << 20),
        ];

        clock.Advance(TimeSpan.FromMinutes(1));

        foreach (var call in calls)
            Assert.Equal(Refusal.QueueFull, (await Assert.ThrowsAsync<RefusalException>(() => call)).Refusal);
    }

    [Fact]
    public async Task An_upload_whose_sender_has_gone_is_dropped_and_frees_its_memory()
    {
        var uploads = new Uploads(intake, clock);
        await uploads.AddAsync(Guid.NewGuid(), offset: 0, new(new byte[10], Total: 20));
        uploads.DropAbandoned();
        Assert.Equal(20, Memory.InUse);

        clock.Advance(TimeSpan.FromMinutes(1));
        uploads.DropAbandoned();

        Assert.Equal(0, Memory.InUse);
    }

    [Fact]
    public async Task A_request_waits_for_the_memory_that_another_holds_while_a_small_one_is_read()
    {
        using var waiting = Memory.Reserve();
        using var small = Memory.Reserve();
        var hog = Memory.Reserve();
        Assert.True(hog.TryGrowTo(Memory.Budget));
        var attempts = 0;

        var reading = intake.ReadAsync(
            waiting, length: 0, () => Take(Memory.Budget / 2, ref attempts), CancellationToken.None);
        await Eventually.TrueAsync(() => Volatile.Read(ref attempts) > 0, () => "it has tried");
        Assert.Equal("read", await intake.ReadAsync(small, length: 1000, () => "read", CancellationToken.None));
        Assert.False(reading.IsCompleted);
        hog.Dispose();

        Assert.Equal(2, await reading);

        static int Take(long bytes, ref int attempts)
        {
            try
            {
                ReadingCost.Take(bytes, bytesEach: 1);
                return attempts + 1;
            }
            finally
            {
                Interlocked.Increment(ref attempts);
            }
        }
    }
}
