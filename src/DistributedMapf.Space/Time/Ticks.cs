namespace DistributedMapf.Space;

/// <summary>
/// Time is a whole number of ticks, held in a <see cref="long"/>; a <see cref="TimeScale"/> says how long a tick is.
/// Each duration is rounded once. After that, sums do not depend on their order, so paths of equal length tie exactly
/// and every machine finds the same costs.
/// </summary>
internal static class Ticks
{
    /// <summary>Later than any time. A few of these can be added without overflow. Checkpoints store it.</summary>
    public const long Never = long.MaxValue / 4;

    /// <summary>Adds as few whole steps to a time as bring it to <paramref name="least"/> or beyond.</summary>
    public static long StepUp(long time, long step, long least)
    {
        if (time >= least)
            return time;
        var steps = (least - time + step - 1) / step;
        return time + (steps * step);
    }
}
