namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Time is counted in billionths of a unit. Each edge is rounded once; after that, sums do not depend on their order,
/// so paths of equal length tie exactly and every worker finds the same costs.
/// </summary>
internal static class Ticks
{
    public const double PerUnit = 1e9;

    /// <summary>Later than any time. A few of these can be added without overflow.</summary>
    public const long Never = long.MaxValue / 4;

    public static long Of(double units) => (long)Math.Round(units * PerUnit);

    public static double ToUnits(long ticks) => ticks / PerUnit;

    /// <summary>The first of <paramref name="time"/>, a step later, two steps later and so on that is at least <paramref name="least"/>.</summary>
    public static long StepUp(long time, long step, long least) => time >= least ? time : time + ((least - time + step - 1) / step * step);
}

/// <summary>The ticks from one to another, both included.</summary>
internal readonly record struct Interval(long First, long Last) : IComparable<Interval>
{
    public static Interval Empty => new(Ticks.Never, -Ticks.Never);

    public bool IsEmpty => First > Last;

    /// <summary>The ticks that lie within a range of time.</summary>
    public static Interval Within((double Low, double High) range) =>
        range.Low > range.High ? Empty : new((long)Math.Ceiling(range.Low * Ticks.PerUnit), (long)Math.Floor(range.High * Ticks.PerUnit));

    public bool Contains(long time) => First <= time && time <= Last;

    public int CompareTo(Interval other) => First.CompareTo(other.First);
}
