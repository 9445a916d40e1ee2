namespace DistributedMapf;

/// <summary>How far a computation has come. A figure is null where it is unknown or does not apply.</summary>
public sealed record JobProgress
{
    /// <summary>
    /// The stage at work: <c>solve</c>, <c>graph</c>, <c>simulate</c>, <c>execute</c> or <c>deliver</c>.
    /// </summary>
    public required string Stage { get; init; }

    /// <summary>
    /// Units of work finished: tree nodes expanded or neighbourhoods tried, groups checked, seeds simulated, agents
    /// arrived or tasks delivered.
    /// </summary>
    public long Done { get; init; }

    /// <summary>Units of work in all.</summary>
    public long? Total { get; init; }

    /// <summary>The cost of the best plan so far.</summary>
    public double? Cost { get; init; }

    /// <summary>No plan costs less than this.</summary>
    public double? LowerBound { get; init; }

    /// <summary>The pairs in the graph so far.</summary>
    public int? Pairs { get; init; }
}
