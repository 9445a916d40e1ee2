namespace DistributedMapf.Planning.Sharing;

/// <summary>Keeps a worker's snapshots of its open nodes to a small part of its time.</summary>
internal sealed class SnapshotPacer(TimeProvider time)
{
    /// <summary>From the start of one snapshot to the next, this many times the first one's duration passes.</summary>
    private const int SpacingFactor = 40;

    private long nextDue = long.MinValue;

    /// <summary>Takes a snapshot; null if it is too soon for another.</summary>
    public SerializedNodes? TakeIfDue(Func<SerializedNodes> takeSnapshot)
    {
        var start = time.GetTimestamp();
        if (start < nextDue)
            return null;
        var snapshot = takeSnapshot();
        var duration = time.GetTimestamp() - start;
        nextDue = start + (SpacingFactor * duration);
        return snapshot;
    }
}
