namespace DistributedMapf.Testing;

/// <summary>
/// A clock that moves on by a fixed step each time it is read. Searches read their clock once for each piece of work,
/// so a slice of this clock's time is the same amount of work on any machine.
/// </summary>
internal sealed class WorkClock(TimeSpan step) : TimeProvider
{
    private long ticks;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Interlocked.Add(ref ticks, step.Ticks);
}
