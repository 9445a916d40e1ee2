using System.Runtime.InteropServices;

namespace DistributedMapf.Execution;

/// <summary>What can happen to a group; see <see cref="GroupChecker"/>.</summary>
internal enum Change
{
    Open,
    Pair,
    Fix,
    Defer,
}

/// <summary>The history of one attempt at a graph. Workers replay it, so a lease carries only the part that is new to them.</summary>
internal sealed class ChangeLog
{
    private readonly List<int> entries = [];

    public int Count => entries.Count;

    /// <summary>A hash of the changes given to <see cref="Add"/>.</summary>
    public ulong Fingerprint { get; private set; }

    public (Change Change, int Group) this[int index] => ((Change)(entries[index] & 3), entries[index] >> 2);

    public void Add(Change change, int group)
    {
        entries.Add((group << 2) | (int)change);
        Fingerprint = SeededRandom.Mix(Fingerprint + (ulong)entries[^1] + 1);
    }

    public ReadOnlySpan<int> Encoded(int from, int to) => CollectionsMarshal.AsSpan(entries)[from..to];

    public void AddEncoded(ReadOnlySpan<int> encoded) => entries.AddRange(encoded);

    /// <summary>The groups that are paired, in rising order. A pair is never taken back, as fixing it again could deadlock.</summary>
    public int[] PairedGroups()
    {
        var groups = entries.FindAll(entry => (entry & 3) == (int)Change.Pair).ConvertAll(entry => entry >> 2).ToArray();
        Array.Sort(groups);
        return groups;
    }
}
