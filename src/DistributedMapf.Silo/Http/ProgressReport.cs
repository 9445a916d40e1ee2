namespace DistributedMapf.Silo;

/// <summary>Where a robot is. Repeated, late and out-of-order reports do no harm.</summary>
internal sealed record ProgressReport
{
    /// <summary>The route index at which it has fully arrived; 0 at its start.</summary>
    public required int Reached { get; init; }

    /// <summary>
    /// How many places ahead to clear it this time, where 0 only reports; null for the execution's own.
    /// </summary>
    public int? Lookahead { get; init; }

    /// <summary>How many seconds the answer may be held back until the robot can drive on, from 0 to 60.</summary>
    public double? Wait { get; init; }

    /// <summary>
    /// With wait: the index that the clearance must pass; null for the furthest that the robot has reported.
    /// </summary>
    public int? Beyond { get; init; }

    /// <summary>
    /// The highest epoch of the clearances that it has had. With it, a report cannot be taken for a late copy of an
    /// overrun.
    /// </summary>
    public int? Epoch { get; init; }
}
