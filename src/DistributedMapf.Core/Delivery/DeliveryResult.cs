namespace DistributedMapf;

/// <summary>What one fleet size and alpha achieve.</summary>
public sealed record DeliveryTrial
{
    /// <summary>The fleet size.</summary>
    public required int Agents { get; init; }

    /// <summary>SBDA's alpha; null for HTE.</summary>
    public double? Alpha { get; init; }

    /// <summary>The end of the last unload.</summary>
    public double Makespan { get; init; }

    /// <summary>The mean time from an agent taking a task to the end of its unload.</summary>
    public double TaskTime { get; init; }

    /// <summary>The mean time from a task's release to the end of its unload.</summary>
    public double ServiceTime { get; init; }
}

/// <summary>The outcome of planning deliveries.</summary>
public sealed record DeliveryResult
{
    /// <summary>How planning ended.</summary>
    public RunStatus Status { get; init; }

    /// <summary>The schedule of <see cref="Chosen"/>. It delivers every task and parks every agent.</summary>
    public Schedule? Schedule { get; init; }

    /// <summary>
    /// The smallest fleet within the tolerance, at its best alpha; null if planning stopped before any trial ended.
    /// </summary>
    public DeliveryTrial? Chosen { get; init; }

    /// <summary>The trials that ended, by fleet size and then alpha.</summary>
    public IReadOnlyList<DeliveryTrial> Trials { get; init; } = [];

    /// <summary>The running time.</summary>
    public TimeSpan Elapsed { get; init; }
}
