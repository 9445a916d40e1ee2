namespace DistributedMapf.Execution;

/// <summary>
/// The history of one attempt at a graph. Workers replay it, so a request carries only the part that is new to them.
/// </summary>
internal sealed class ChangeLog
{
    private readonly List<LogEntry> entries = [];

    public int Count => entries.Count;

    /// <summary>A hash of the changes given to <see cref="Add"/>. A worker's copy does not keep it up.</summary>
    public ulong Fingerprint { get; private set; }

    public LogEntry this[int index] => entries[index];

    public void Add(GroupChange change, int group)
    {
        var entry = LogEntry.Of(change, group);
        entries.Add(entry);
        Fingerprint = SeededRandom.Mix(Fingerprint + (ulong)entry.Packed + 1);
    }

    /// <summary>A copy of the entries from one index up to, but not including, another.</summary>
    public LogEntry[] Slice(int from, int to)
    {
        var slice = new LogEntry[to - from];
        entries.CopyTo(from, slice, 0, slice.Length);
        return slice;
    }

    /// <summary>Extends a worker's copy with entries of the coordinator's log.</summary>
    public void Append(LogEntry[] received) => entries.AddRange(received);

    /// <summary>The groups that are paired, in rising order. A pair is never taken back.</summary>
    public int[] PairedGroups()
    {
        List<int> groups = [];
        foreach (var entry in entries)
        {
            if (entry.Change == GroupChange.Pair)
                groups.Add(entry.Group);
        }

        groups.Sort();
        return [.. groups];
    }
}
