namespace DistributedMapf;

/// <summary>How planning ended.</summary>
public enum SolveStatus
{
    /// <summary>No plan costs less than the one found.</summary>
    Optimal,

    /// <summary>The plan costs at most a stated factor more than the optimum.</summary>
    Bounded,

    /// <summary>The plan is collision-free, but a limit ran out before it was proved optimal.</summary>
    Feasible,

    /// <summary>No plan exists.</summary>
    Unsolvable,

    /// <summary>The time or memory limit ran out with no plan.</summary>
    Timeout,

    /// <summary>The caller stopped it. There may be a plan.</summary>
    Cancelled,
}

/// <summary>The outcome of planning.</summary>
public sealed record SolveResult
{
    /// <summary>How planning ended.</summary>
    public required SolveStatus Status { get; init; }

    /// <summary>The best collision-free plan found, if any.</summary>
    public Plan? Plan { get; init; }

    /// <summary>No plan costs less than this.</summary>
    public double LowerBound { get; init; }

    /// <summary>
    /// The most by which the plan's cost can exceed the optimum, as a fraction of the optimum; null without a plan, or
    /// without a bound above 0.
    /// </summary>
    public double? Gap
    {
        get
        {
            if (Plan?.Cost == LowerBound)
                return 0;
            return LowerBound > 0 ? (Plan?.Cost - LowerBound) / LowerBound : null;
        }
    }

    /// <summary>Why there is no plan, or why it is not proved optimal.</summary>
    public string? Reason { get; init; }

    /// <summary>The tree nodes expanded.</summary>
    public long Expanded { get; init; }

    /// <summary>How often each technique was used, by name.</summary>
    public IReadOnlyDictionary<string, long> Counters { get; init; } = new Dictionary<string, long>();

    /// <summary>
    /// How the cost and bound changed, the earliest first. After a cluster has resumed the search, it begins there.
    /// </summary>
    public IReadOnlyList<Milestone> History { get; init; } = [];

    /// <summary>The running time.</summary>
    public TimeSpan Elapsed { get; init; }
}
