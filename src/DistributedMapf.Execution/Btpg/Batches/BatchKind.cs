namespace DistributedMapf.Execution;

/// <summary>
/// What a worker does with each item of a batch. The values travel in requests and go into checkpoints.
/// </summary>
internal enum BatchKind : byte
{
    /// <summary>Checks a group, with those before it open. The answer is a <see cref="CheckResult"/>.</summary>
    Check = 0,

    /// <summary>
    /// Checks a settled group alone, and leaves it settled. The answer is a <see cref="CheckResult"/>.
    /// </summary>
    Review = 1,

    /// <summary>
    /// A quick review, which looks only for deadlocks that reverse the group, at or after its own time.
    /// </summary>
    Screen = 2,

    /// <summary>Simulates the graph under a seed's delays. The answer is a <see cref="SeedOutcome"/>.</summary>
    Simulate = 3,

    /// <summary>Simulates it too, but the answer is a list of <see cref="PairLoss"/>.</summary>
    MeasureLosses = 4,
}
