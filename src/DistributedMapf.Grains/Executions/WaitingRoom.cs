namespace DistributedMapf.Grains;

/// <summary>
/// The robots that wait for a clearance, each woken by the one that it waits for; and when each was last heard from.
/// None of this is stored. Used on one scheduler alone.
/// </summary>
/// <param name="agents">The number of robots.</param>
/// <param name="idle">How long ago the execution last changed, which is all that is known of the time before.</param>
/// <param name="time">The clock.</param>
internal sealed class WaitingRoom(int agents, TimeSpan idle, TimeProvider time)
{
    private readonly List<TaskCompletionSource>?[] bells = new List<TaskCompletionSource>?[agents];
    private readonly HashSet<int>?[] waitersFor = new HashSet<int>?[agents];
    private readonly int[] listening = new int[agents];
    private readonly TimeSpan[] heard = new TimeSpan[agents];
    private readonly long start = time.GetTimestamp();

    private TimeSpan Now => idle + time.GetElapsedTime(start);

    public void Hear(int agent) => heard[agent] = Now;

    public TimeSpan SilenceOf(int agent) => listening[agent] > 0 ? TimeSpan.Zero : Now - heard[agent];

    /// <summary>Waits until the robot or its blocker may have changed, or for a time.</summary>
    /// <param name="agent">The robot.</param>
    /// <param name="blocker">Whom it waits for, if anybody.</param>
    /// <param name="isSignOfLife">Whether it counts as heard from meanwhile.</param>
    /// <param name="longest">The time.</param>
    public async Task WaitAsync(int agent, int? blocker, bool isSignOfLife, TimeSpan longest)
    {
        if (blocker is { } other)
            (waitersFor[other] ??= []).Add(agent);
        listening[agent] += isSignOfLife ? 1 : 0;
        var bell = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        (bells[agent] ??= []).Add(bell);
        using (time.CreateTimer(_ => bell.TrySetResult(), null, longest, Timeout.InfiniteTimeSpan))
            await bell.Task;
        bells[agent]?.Remove(bell);
        listening[agent] -= isSignOfLife ? 1 : 0;
    }

    public void Wake(int agent)
    {
        bells[agent]?.ForEach(bell => bell.TrySetResult());
        bells[agent]?.Clear();
    }

    public void WakeThoseBehind(int agent)
    {
        if (waitersFor[agent] is not { } waiters)
            return;
        foreach (var waiter in waiters)
            Wake(waiter);
        waiters.Clear();
    }

    public void WakeAll()
    {
        for (var agent = 0; agent < bells.Length; agent++)
            Wake(agent);
    }
}
