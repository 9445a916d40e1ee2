using DistributedMapf.Space;
using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// The steps of an agent that still concern others. It holds the node where they end until it plans again.
/// The only wait that is a step is one on a standby node. Immutable.
/// </summary>
internal sealed class ReservedRoute(Pose start, Step[] steps)
{
    public Pose Start { get; } = start;

    public Step[] Steps { get; } = steps;

    public int EndNode { get; } = start.After(steps).Node;

    public long EndTime { get; } = steps.Length > 0 ? steps[^1].End : start.Since;

    public static ReservedRoute Read(BinaryReader reader)
    {
        var start = new Pose(Node: reader.ReadInt(), new(reader.ReadInt()), Since: reader.ReadTicks());
        return new(start, reader.ReadSteps());
    }

    /// <summary>The steps that can no longer be taken back: those begun, and all up to any load or unload.</summary>
    public ReadOnlySpan<Step> Committed(long now)
    {
        var count = Steps.Length;
        while (count > 0 && Steps[count - 1].Start >= now && !Steps[count - 1].IsHandling)
            count--;
        return Steps.AsSpan(0, count);
    }

    /// <summary>How many steps a new route would replace.</summary>
    public int CountUncommitted(long now) => Steps.Length - Committed(now).Length;

    /// <summary>Where the agent is after its committed steps, and from when it is free to go on.</summary>
    public Pose FreePose(long now)
    {
        var committed = Committed(now);
        var free = committed.IsEmpty ? now : Math.Max(now, committed[^1].End);
        return Start.After(committed) with { Since = free };
    }

    /// <summary>
    /// Puts new steps after the committed ones, and forgets those that ended by <paramref name="expired"/>.
    /// The last committed step is always kept, since it may be what gives <see cref="EndTime"/>.
    /// </summary>
    public ReservedRoute Continue(long now, Step[] next, long expired)
    {
        var committed = Committed(now);
        var forgotten = 0;
        while (forgotten < committed.Length - 1 && committed[forgotten].End <= expired)
            forgotten++;
        return new(Start.After(committed[..forgotten]), [.. committed[forgotten..], .. next]);
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteNumber(Start.Node);
        writer.WriteNumber(Start.Facing.Code);
        writer.WriteTicks(Start.Since);
        writer.WriteSteps(Steps);
    }
}
