using System.Runtime.CompilerServices;

namespace DistributedMapf.Execution;

/// <summary>A list of items for each key, in compressed sparse rows.</summary>
internal sealed class SparseRows<T>
{
    // Once built, the items of a key lie from offsets[key] up to offsets[key + 1]. Getting there needs no second array:
    // the first pass counts each key's items in offsets[key + 2], summing turns offsets[key + 1] into the start of
    // the key's row, and the second pass moves that on with each item, until it is the row's end.
    private readonly int[] offsets;

    // Null during the first pass.
    private readonly T[] items;

    /// <param name="keys">The number of keys.</param>
    /// <param name="produce">
    /// Adds every item. It is called twice, to count and to fill, and must do the same each time.
    /// </param>
    public SparseRows(int keys, Action<SparseRows<T>> produce)
    {
        offsets = new int[keys + 2];
        produce(this);
        for (var key = 2; key < offsets.Length; key++)
            offsets[key] = checked(offsets[key] + offsets[key - 1]);
        items = GC.AllocateUninitializedArray<T>(offsets[^1]);
        produce(this);
    }

    public int ItemCount => items.Length;

    public Span<T> this[int key]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(items, offsets[key], offsets[key + 1] - offsets[key]);
    }

    /// <summary>Only for the constructor's callback.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int key, T item)
    {
        if (items is null)
        {
            offsets[key + 2]++;
            return;
        }

        ref var nextFree = ref offsets[key + 1];
        items[nextFree] = item;
        nextFree++;
    }
}
