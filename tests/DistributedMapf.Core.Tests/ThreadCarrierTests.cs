using DistributedMapf.Testing;
using DistributedMapf.Work;

namespace DistributedMapf.Core.Tests;

public sealed class ThreadCarrierTests
{
    [Fact]
    public void The_time_limit_and_the_running_time_are_those_of_the_given_clock()
    {
        var clock = new WorkClock(TimeSpan.FromHours(1));

        var (reason, elapsed) = ThreadCarrier.Run(new Idling(), workers: 2, null, CancellationToken.None, clock);

        Assert.Equal(StopReason.TimeLimit, reason);
        Assert.InRange(elapsed, Idling.Limit, 5 * Idling.Limit);
    }

    [Fact]
    public void A_cancellation_stops_the_coordinator_while_the_clock_stands_still()
    {
        var clock = new WorkClock(TimeSpan.Zero);

        var outcome = ThreadCarrier.Run(new Idling(), workers: 2, null, new CancellationToken(canceled: true), clock);

        Assert.Equal((StopReason.Cancelled, TimeSpan.Zero), outcome);
    }

    /// <summary>Never has work and never finishes. Its result is why it was stopped, and when.</summary>
    private sealed class Idling : IComputation<(StopReason?, TimeSpan)>, ICoordinator<(StopReason?, TimeSpan)>
    {
        public static readonly TimeSpan Limit = TimeSpan.FromHours(2);

        private StopReason? stoppedBy;

        public TimeSpan? TimeLimit => Limit;

        public bool IsFinished => stoppedBy is not null;

        public JobProgress Progress => new() { Stage = "idle" };

        public ICoordinator<(StopReason?, TimeSpan)> CreateCoordinator(byte[]? checkpoint = null) => this;

        public IWorker CreateWorker() => throw new NotSupportedException();

        public void Join(int worker)
        {
        }

        public void Lose(int worker) => throw new NotSupportedException();

        public Lease? Next(int worker) => null;

        public void Merge(int worker, long lease, byte[] reply) => throw new NotSupportedException();

        public void Stop(StopReason reason) => stoppedBy = reason;

        public byte[] Save() => throw new NotSupportedException();

        public (StopReason?, TimeSpan) Result(TimeSpan elapsed) => (stoppedBy, elapsed);
    }
}
