using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>The steps of an agent that still concern others. It holds the node where they end, its rest, until it plans again. Immutable.</summary>
internal sealed class Route(Pose from, Step[] steps)
{
    public Pose From { get; } = from;

    public Step[] Steps { get; } = steps;

    public int Rest { get; } = from.After(steps).Node;

    public long End { get; } = steps.Length > 0 ? steps[^1].End : from.Since;

    public static Route Read(BinaryReader reader) => new(new(reader.ReadInt(), reader.ReadInt(), reader.ReadTicks()), Step.Read(reader));

    /// <summary>The steps that can no longer be taken back: those begun, and any load or unload.</summary>
    public ReadOnlySpan<Step> Committed(long now)
    {
        var count = Steps.Length;
        while (count > 0 && Steps[count - 1].Start >= now && !Steps[count - 1].IsHandling)
            count--;
        return Steps.AsSpan(0, count);
    }

    /// <summary>Puts new steps after the committed ones, and forgets those that ended by <paramref name="expired"/>, but for the last, which gives <see cref="End"/>.</summary>
    public Route Continue(long now, Step[] next, long expired)
    {
        var kept = Committed(now);
        var past = 0;
        while (past < kept.Length - 1 && kept[past].End <= expired)
            past++;
        return new(From.After(kept[..past]), [.. kept[past..], .. next]);
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteNumber(From.Node);
        writer.WriteNumber(From.Facing);
        writer.WriteTicks(From.Since);
        Step.Write(writer, Steps);
    }
}
