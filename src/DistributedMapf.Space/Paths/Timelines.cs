using System.Runtime.CompilerServices;

namespace DistributedMapf.Space;

/// <summary>
/// For each resource, a list that its owner keeps in order of time. One that is never used takes 12 bytes.
/// </summary>
/// <typeparam name="T">One robot's use of a resource.</typeparam>
internal readonly struct Timelines<T>(int resourceCount)
    where T : struct
{
    private readonly T[]?[] items = new T[resourceCount][];
    private readonly int[] counts = new int[resourceCount];

    /// <summary>Valid until that resource's list changes.</summary>
    public ReadOnlySpan<T> this[int resource]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(items[resource], 0, counts[resource]);
    }

    public void Insert(int resource, int index, in T item)
    {
        var count = counts[resource];
        if (count == (items[resource]?.Length ?? 0))
            Array.Resize(ref items[resource], 4 + (count * 3 / 2));
        var list = items[resource].AsSpan(0, count + 1);
        if (index < count)
            list[index..count].CopyTo(list[(index + 1)..]);
        list[index] = item;
        counts[resource] = count + 1;
    }

    public void Clear(int resource) => counts[resource] = 0;

    public void RemoveAt(int resource, int index)
    {
        var list = items[resource].AsSpan(0, counts[resource]);
        if (index + 1 < list.Length)
            list[(index + 1)..].CopyTo(list[index..]);
        counts[resource]--;
    }
}
