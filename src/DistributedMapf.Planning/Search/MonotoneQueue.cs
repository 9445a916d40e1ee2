using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace DistributedMapf.Planning.Search;

/// <summary>
/// A priority queue of items that are not negative, for searches whose keys never fall below the last one popped. Most
/// successors tie with that key; they go on a stack, which costs nothing and makes ties depth-first. Only the rest go
/// into a binary heap. An item with a lower key is not lost, but comes out after the ties.
/// </summary>
internal sealed class MonotoneQueue
{
    private (long Key, int Item)[] heap = new (long, int)[256];
    private int[] ties = new int[256];
    private int heapCount;
    private int tieCount;

    /// <summary>The key of the item popped last.</summary>
    public long Key { get; private set; }

    public void Clear()
    {
        heapCount = 0;
        tieCount = 0;
        Key = -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(long key, int item)
    {
        Debug.Assert(item >= 0, "A negative item stands for none.");
        if (key != Key)
        {
            PushToHeap(key, item);
            return;
        }

        if (tieCount == ties.Length)
            Array.Resize(ref ties, 2 * tieCount);
        ties[tieCount++] = item;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPop(out int item)
    {
        if (tieCount > 0)
        {
            tieCount--;
            item = ties[tieCount];
            return true;
        }

        item = heapCount > 0 ? PopFromHeap() : -1;
        return item >= 0;
    }

    private void PushToHeap(long key, int item)
    {
        if (heapCount == heap.Length)
            Array.Resize(ref heap, 2 * heapCount);
        var entries = heap;
        var slot = heapCount++;
        while (slot > 0)
        {
            var parent = (slot - 1) >> 1;
            if (entries[parent].Key <= key)
                break;
            entries[slot] = entries[parent];
            slot = parent;
        }

        entries[slot] = (key, item);
    }

    private int PopFromHeap()
    {
        var entries = heap;
        var (key, item) = entries[0];
        Key = key;
        heapCount--;
        var count = heapCount;
        var last = entries[count];
        var slot = 0;
        for (var child = 1; child < count; child = (2 * slot) + 1)
        {
            if (child + 1 < count && entries[child + 1].Key < entries[child].Key)
                child++;
            if (entries[child].Key >= last.Key)
                break;
            entries[slot] = entries[child];
            slot = child;
        }

        entries[slot] = last;
        return item;
    }
}
