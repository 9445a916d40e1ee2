namespace DistributedMapf.Planning.Tidying;

/// <summary>
/// How much may be spent on tidying a plan, in units of about one search state. Work is counted, so that a plan is
/// repeatable. The clock matters only for large plans, and only once the time is up.
/// </summary>
internal sealed class TidyingBudget
{
    /// <summary>This much work is allowed whatever the clock says.</summary>
    private const long AssuredWork = 50_000;
    private const long MostAwaitedWork = 100_000;
    private const long MostWork = 20_000_000;
    private const long WorkBetweenChecks = 256;

    /// <summary>Tidying may take this long even if the search has left no time.</summary>
    private static readonly TimeSpan Overtime = TimeSpan.FromMilliseconds(100);

    private readonly TimeProvider time;
    private readonly long startedAt;
    private readonly TimeSpan allowedTime;
    private readonly long allowedWork;
    private long work;
    private long nextCheck = AssuredWork;

    /// <param name="timeLeft">What the search has left of its time limit.</param>
    /// <param name="isAwaited">Whether the search has ended by itself, so that tidying delays the answer.</param>
    /// <param name="time">The clock; null for the system's.</param>
    public TidyingBudget(TimeSpan timeLeft, bool isAwaited, TimeProvider? time = null)
    {
        this.time = time ?? TimeProvider.System;
        startedAt = this.time.GetTimestamp();
        allowedTime = timeLeft > Overtime ? timeLeft : Overtime;
        allowedWork = isAwaited ? MostAwaitedWork : MostWork;
    }

    public bool IsSpent { get; private set; }

    /// <summary>Counts more work; false once the budget is spent.</summary>
    public bool TrySpend(long more)
    {
        work += more;
        if (work >= nextCheck)
        {
            nextCheck = work + WorkBetweenChecks;
            IsSpent = work > allowedWork || time.GetElapsedTime(startedAt) > allowedTime;
        }

        return !IsSpent;
    }
}
