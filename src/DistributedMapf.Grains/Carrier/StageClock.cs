namespace DistributedMapf.Grains;

/// <summary>A stage's running time against its limit. Time in the queue or between attempts does not count.</summary>
/// <param name="earlier">How long earlier attempts have run.</param>
/// <param name="limit">The stage's time limit, if it has one.</param>
/// <param name="time">The clock.</param>
internal sealed class StageClock(TimeSpan earlier, TimeSpan? limit, TimeProvider time)
{
    private readonly long start = time.GetTimestamp();

    public TimeSpan Elapsed => earlier + time.GetElapsedTime(start);

    public bool IsUp => Elapsed >= limit;
}
