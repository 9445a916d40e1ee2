using System.Runtime.CompilerServices;

namespace DistributedMapf.Execution;

/// <summary>A list of items for each key, in compressed sparse rows.</summary>
internal sealed class Rows<T>
{
    private readonly int[] offsets;
    private readonly T[] items;

    /// <param name="keys">The number of keys.</param>
    /// <param name="produce">Adds every item. It is called twice, to count and to fill, and must do the same each time.</param>
    public Rows(int keys, Action<Rows<T>> produce)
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

    /// <summary>The items of the keys from <paramref name="from"/> up to, but not including, <paramref name="to"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Between(int from, int to) => new(items, offsets[from], offsets[to] - offsets[from]);

    /// <summary>Only for the constructor's callback.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int key, T item)
    {
        if (items is null)
            offsets[key + 2]++;
        else
            items[offsets[key + 1]++] = item;
    }
}
