using System.Runtime.CompilerServices;

namespace DistributedMapf.Planning.Search;

/// <summary>
/// A priority queue for searches whose keys never fall below the last one popped. Most successors tie with that key;
/// they go on a stack, which costs nothing and makes ties depth-first. Only the rest go into a binary heap.
/// </summary>
internal sealed class MonotoneQueue
{
    private (long Key, int Item)[] heap = new (long, int)[256];
    private int[] ties = new int[256];
    private int heapCount;
    private int tieCount;

    /// <summary>The key of the item popped last.</summary>
    public long Key { get; private set; }

    public void Clear() => (heapCount, tieCount, Key) = (0, 0, -1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(long key, int item)
    {
        if (key != Key)
        {
            PushLater(key, item);
            return;
        }

        if (tieCount == ties.Length)
            Array.Resize(ref ties, 2 * tieCount);
        ties[tieCount++] = item;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPop(out int item)
    {
        item = tieCount > 0 ? ties[--tieCount] : heapCount > 0 ? PopLater() : -1;
        return item >= 0;
    }

    private void PushLater(long key, int item)
    {
        if (heapCount == heap.Length)
            Array.Resize(ref heap, 2 * heapCount);
        var entries = heap;
        var slot = heapCount++;
        for (int parent; slot > 0 && entries[parent = (slot - 1) >> 1].Key > key; slot = parent)
            entries[slot] = entries[parent];
        entries[slot] = (key, item);
    }

    private int PopLater()
    {
        var entries = heap;
        (Key, var item) = entries[0];
        var count = --heapCount;
        var last = entries[count];
        var slot = 0;
        for (int child; (child = (2 * slot) + 1) < count; slot = child)
        {
            if (child + 1 < count && entries[child + 1].Key < entries[child].Key)
                child++;
            if (entries[child].Key >= last.Key)
                break;
            entries[slot] = entries[child];
        }

        entries[slot] = last;
        return item;
    }
}
