using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>What a worker does with each item of a batch.</summary>
internal enum Errand : byte
{
    /// <summary>Checks a group, with those before it open; replies with a <see cref="Finding"/>.</summary>
    Check,

    /// <summary>Checks a settled group alone; replies with a <see cref="Finding"/>.</summary>
    Review,

    /// <summary>Like a review, but looks only for deadlocks that reverse the group.</summary>
    Screen,

    /// <summary>Simulates a seed; replies with a <see cref="SeedOutcome"/>.</summary>
    Trial,

    /// <summary>Simulates a seed; replies with the time that each pair lost.</summary>
    Blame,
}

/// <summary>Items to be worked on against one state of the graph. Any split among workers gives the same reply.</summary>
/// <param name="errand">What to do.</param>
/// <param name="items">Groups or seeds.</param>
/// <param name="log">The changes that make up the graph.</param>
internal sealed class Batch(Errand errand, int[] items, ChangeLog log)
{
    public Errand Errand => errand;

    public int[] Items => items;

    public ChangeLog Log => log;

    /// <summary>How many of the log's changes come before the first item.</summary>
    public int Snapshot { get; } = log.Count;

    /// <summary>A hash of the question: the graph, the errand and the items.</summary>
    public uint Fingerprint { get; } = (uint)items.Aggregate(log.Fingerprint + (ulong)errand, (hash, item) => SeededRandom.Mix(hash + (ulong)item + 1));

    /// <summary>The answers for all items, in order, once they are in.</summary>
    public byte[]? Reply { get; set; }

    public BinaryReader OpenReply() => Wire.Open(Reply ?? throw new InvalidOperationException("the batch has no reply yet"));
}
