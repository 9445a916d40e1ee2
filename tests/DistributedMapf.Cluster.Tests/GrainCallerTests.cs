namespace DistributedMapf.Cluster.Tests;

public sealed class GrainCallerTests
{
    private readonly SkippingClock time = new();

    [Fact]
    public async Task A_call_is_repeated_with_growing_pauses_until_the_retry_timeout_and_names_its_first_cause()
    {
        await using var caller = new GrainCaller(grains: null!, retryTimeout: TimeSpan.FromSeconds(4), time);
        List<double> attempts = [];

        var failure = await Assert.ThrowsAsync<ClusterUnavailableException>(() => caller.CallAsync(Fail, default));

        Assert.Equal([0, 50, 150, 350, 750, 1550, 2550, 3550], attempts);
        Assert.Equal("the cluster has not answered for 4 s: the silo is down", failure.Message);

        Task<int> Fail(IGrainFactory _)
        {
            attempts.Add(time.GetElapsedTime(0).TotalMilliseconds);
            Exception cause = attempts.Count == 1 ? new IOException("the silo is down") : new TimeoutException();
            return Task.FromException<int>(cause);
        }
    }

    /// <summary>A clock that stands still, but for jumping to the time of each timer that is set.</summary>
    private sealed class SkippingClock : TimeProvider
    {
        private long ticks;

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Interlocked.Read(ref ticks);

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            Interlocked.Add(ref ticks, dueTime.Ticks);
            return base.CreateTimer(callback, state, TimeSpan.Zero, period);
        }
    }
}
