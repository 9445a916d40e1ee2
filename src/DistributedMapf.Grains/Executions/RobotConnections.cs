namespace DistributedMapf.Grains;

/// <summary>
/// The contact with an execution's robots: their open long polls, each woken by the robot that it waits for, and when
/// each was last heard from. None of this is stored. Used on one scheduler alone.
/// </summary>
/// <param name="agents">The number of robots.</param>
/// <param name="idle">How long ago the execution last changed. Every robot counts as last heard from then.</param>
/// <param name="time">The clock.</param>
internal sealed class RobotConnections(int agents, TimeSpan idle, TimeProvider time)
{
    /// <summary>
    /// For each robot, its open long polls. One ends with true if it is woken, and false if it times out.
    /// </summary>
    private readonly List<TaskCompletionSource<bool>>?[] pollsOf = new List<TaskCompletionSource<bool>>?[agents];

    /// <summary>For each robot, those that have waited for it since it last moved.</summary>
    private readonly HashSet<int>?[] waitersFor = new HashSet<int>?[agents];

    /// <summary>For each robot, how many of its open long polls count as a sign of life.</summary>
    private readonly int[] livePollCount = new int[agents];
    private readonly TimeSpan[] lastHeard = new TimeSpan[agents];
    private readonly long start = time.GetTimestamp();

    private TimeSpan Now => idle + time.GetElapsedTime(start);

    public void MarkHeard(int agent) => lastHeard[agent] = Now;

    public TimeSpan SilenceOf(int agent) => livePollCount[agent] > 0 ? TimeSpan.Zero : Now - lastHeard[agent];

    /// <summary>Waits until the robot or its blocker may have changed. False if the time-out comes first.</summary>
    /// <param name="agent">The robot.</param>
    /// <param name="blocker">Whom it waits for, if anybody.</param>
    /// <param name="isSignOfLife">Whether it counts as heard from meanwhile.</param>
    /// <param name="timeout">The longest that it waits.</param>
    public async Task<bool> WaitAsync(int agent, int? blocker, bool isSignOfLife, TimeSpan timeout)
    {
        if (blocker is { } other)
        {
            var waiters = waitersFor[other] ??= [];
            waiters.Add(agent);
        }

        if (isSignOfLife)
            livePollCount[agent]++;
        var poll = new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);
        var polls = pollsOf[agent] ??= [];
        polls.Add(poll);

        using var timer = time.CreateTimer(_ => poll.TrySetResult(false), null, timeout, Timeout.InfiniteTimeSpan);
        var wasWoken = await poll.Task;

        polls.Remove(poll);
        if (isSignOfLife)
            livePollCount[agent]--;
        return wasWoken;
    }

    public void Wake(int agent)
    {
        if (pollsOf[agent] is not { } polls)
            return;
        foreach (var poll in polls)
            poll.TrySetResult(true);
        polls.Clear();
    }

    public void WakeThoseWaitingFor(int agent)
    {
        if (waitersFor[agent] is not { } waiters)
            return;
        foreach (var waiter in waiters)
            Wake(waiter);
        waiters.Clear();
    }

    public void WakeAll()
    {
        for (var agent = 0; agent < pollsOf.Length; agent++)
            Wake(agent);
    }
}
