using System.Buffers;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Maps a vertex and a time to a number. It uses open addressing. Only slots of the current generation count, so
/// clearing takes no time.
/// </summary>
internal sealed class StateIndex(WorkMeter meter)
{
    public const int Absent = -1;

    private const int BytesPerSlot = 24;
    private const int FirstSize = 1 << 9;

    private Slot[] slots = new Slot[FirstSize];
    private int mask = FirstSize - 1;
    private int count;
    private long generation = 1;

    /// <summary>Also goes back to a small part of the array, which stays in the processor's cache.</summary>
    public void Clear()
    {
        generation++;
        count = 0;
        mask = FirstSize - 1;
    }

    public int Find(int vertex, long time)
    {
        ref var slot = ref SlotOf(vertex, time);
        return slot.Generation == generation ? slot.Value : Absent;
    }

    /// <summary>
    /// The number for that key, which is <see cref="Absent"/> if the key is new. Valid until the next call.
    /// </summary>
    public ref int Claim(int vertex, long time)
    {
        if (2 * count > mask)
            Grow();
        ref var slot = ref SlotOf(vertex, time);
        if (slot.Generation != generation)
        {
            slot = new(time, generation, vertex, Absent);
            count++;
        }

        return ref slot.Value;
    }

    private ref Slot SlotOf(int vertex, long time)
    {
        var hash = ((ulong)time * 0x9E3779B97F4A7C15) + ((ulong)vertex * 0xBF58476D1CE4E5B9);
        for (var index = (int)(hash >> 33); ; index++)
        {
            ref var slot = ref slots[index & mask];
            if (slot.Generation != generation || (slot.Time == time && slot.Vertex == vertex))
                return ref slot;
        }
    }

    private void Grow()
    {
        var kept = ArrayPool<Slot>.Shared.Rent(count);
        var taken = 0;
        foreach (ref var slot in slots.AsSpan(0, mask + 1))
        {
            if (slot.Generation == generation)
                kept[taken++] = slot;
        }

        mask = (2 * mask) + 1;
        generation = generation + 1;
        if (slots.Length <= mask)
        {
            meter.Charge((long)BytesPerSlot * slots.Length);
            slots = new Slot[mask + 1];
        }

        foreach (ref var slot in kept.AsSpan(0, taken))
            SlotOf(slot.Vertex, slot.Time) = slot with { Generation = generation };
        ArrayPool<Slot>.Shared.Return(kept);
    }

    private struct Slot(long time, long generation, int vertex, int value)
    {
        public long Time = time;
        public long Generation = generation;
        public int Vertex = vertex;
        public int Value = value;
    }
}
