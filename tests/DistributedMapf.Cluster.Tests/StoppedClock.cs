namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// A clock that moves only when a test advances it, so no limit, silence or retention runs out by itself. Its timers
/// are real, unlike those of a fake time provider: a cluster's ticks and rounds keep running, and find each time that
/// nothing is due.
/// </summary>
internal sealed class StoppedClock : TimeProvider
{
    private readonly DateTimeOffset start = DateTimeOffset.UtcNow;
    private long advancedTicks;
    private long readings;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => start.UtcTicks + Interlocked.Read(ref advancedTicks);

    /// <summary>
    /// Each reading is one tick later than the last, since records tell two runs of one key apart by their times.
    /// </summary>
    public override DateTimeOffset GetUtcNow() =>
        start.AddTicks(Interlocked.Read(ref advancedTicks) + Interlocked.Increment(ref readings));

    public void Advance(TimeSpan time) => Interlocked.Add(ref advancedTicks, time.Ticks);
}
