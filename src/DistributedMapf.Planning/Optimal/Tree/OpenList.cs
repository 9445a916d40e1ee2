namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>Open nodes by bound, then by conflicts, and then the newest first, which dives towards a plan.</summary>
internal sealed class OpenList
{
    private readonly PriorityQueue<TreeNode, Rank> heap = new();
    private uint pushed;

    public int Count => heap.Count;

    /// <summary>The least bound; <see cref="long.MaxValue"/> when empty.</summary>
    public long Bound => heap.TryPeek(out var node, out _) ? node.Bound : long.MaxValue;

    public IEnumerable<TreeNode> Nodes => heap.UnorderedItems.Select(item => item.Element);

    public void Push(in TreeNode node)
    {
        heap.Enqueue(node, new(KeyOf(node), Age: ~pushed));
        pushed++;
    }

    public TreeNode Pop() => heap.Dequeue();

    public bool HasBetterThan(in TreeNode node) => heap.TryPeek(out _, out var best) && best.Key < KeyOf(node);

    public void Clear() => heap.Clear();

    private static long KeyOf(in TreeNode node) => new BoundKey(node.Bound, node.Conflicts).Packed;

    private readonly record struct Rank(long Key, uint Age) : IComparable<Rank>
    {
        public int CompareTo(Rank other) => Key != other.Key ? Key.CompareTo(other.Key) : Age.CompareTo(other.Age);
    }
}
