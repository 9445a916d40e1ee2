namespace DistributedMapf.Planning.Sharing;

/// <summary>Tells a worker when to end its lease. It starts when it is made.</summary>
/// <param name="time">The clock.</param>
/// <param name="checkLimits">Called at each check of the time. It may end the lease by throwing.</param>
internal sealed class LeaseTimer(TimeProvider time, Action? checkLimits = null)
{
    /// <summary>The usual length of a lease.</summary>
    public static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(20);

    private readonly long start = time.GetTimestamp();

    public TimeSpan Elapsed => time.GetElapsedTime(start);

    public bool IsUp() => HasUsed(Slice);

    public bool HasUsed(TimeSpan allowed)
    {
        checkLimits?.Invoke();
        return Elapsed >= allowed;
    }
}
