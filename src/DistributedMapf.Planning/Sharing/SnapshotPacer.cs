using System.Diagnostics;

namespace DistributedMapf.Planning.Sharing;

/// <summary>Keeps a worker's snapshots of its open nodes to a small part of its time.</summary>
internal sealed class SnapshotPacer
{
    public const int MostNodes = 20_000;

    /// <summary>A snapshot waits until this many times as long as the last one took has passed.</summary>
    private const int Patience = 40;

    private long due;

    /// <summary>Null if it is too soon for another.</summary>
    public Parcel? Take(Func<Parcel> pack)
    {
        var start = Stopwatch.GetTimestamp();
        if (start < due)
            return null;
        var snapshot = pack();
        due = start + (Patience * (Stopwatch.GetTimestamp() - start));
        return snapshot;
    }
}
