namespace DistributedMapf.Grains;

/// <summary>The record whose presence makes an execution exist. With its request, it is all of the execution's state.</summary>
/// <param name="Status">The execution as it is listed.</param>
/// <param name="Fingerprint">A hash of the request, to tell a repeated start from a reused key.</param>
/// <param name="Changed">When this was written.</param>
/// <param name="Reached">The index that each robot has reported.</param>
/// <param name="Cleared">The index that each robot is cleared to.</param>
internal sealed record ExecutionRecord(ExecutionStatus Status, string Fingerprint, DateTimeOffset Changed, int[] Reached, int[] Cleared)
{
    /// <summary>For each robot that has overrun, the furthest index that it reported.</summary>
    public IReadOnlyDictionary<int, int> Overruns { get; init; } = new Dictionary<int, int>();
}
