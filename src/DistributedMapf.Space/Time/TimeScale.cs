namespace DistributedMapf.Space;

/// <summary>
/// Converts between the user's unit of time and <see cref="Ticks"/>. 64 bits cannot hold both the precision that
/// optimal costs need and the span of a long schedule, so a job picks one of two scales and keeps to it.
/// </summary>
internal readonly record struct TimeScale
{
    private TimeScale(long ticksPerUnit) => TicksPerUnit = ticksPerUnit;

    /// <summary>For a single plan: exact to a billionth of a unit, over about 10^9 units.</summary>
    public static TimeScale Fine => new(1_000_000_000);

    /// <summary>
    /// For schedules: exact to a ten-millionth of a unit, over about 10^11 units, as Unix times need.
    /// </summary>
    public static TimeScale Wide => new(10_000_000);

    public long TicksPerUnit { get; }

    /// <summary>The nearest tick.</summary>
    public long ToTicks(double units) => (long)Math.Round(units * TicksPerUnit);

    /// <summary>The nearest tick that does not convert back to an earlier time.</summary>
    public long ToTicksNotBefore(double units)
    {
        var ticks = ToTicks(units);
        while (ToUnits(ticks) < units)
            ticks++;
        return ticks;
    }

    /// <summary>Whole units stay whole, even where the count of ticks is too large for a double.</summary>
    public double ToUnits(long ticks) =>
        ticks % TicksPerUnit == 0 ? ticks / TicksPerUnit : (double)ticks / TicksPerUnit;

    /// <summary>The ticks that lie within a range of time.</summary>
    public Interval TicksWithin((double Low, double High) range)
    {
        if (range.Low > range.High)
            return Interval.Empty;
        var first = (long)Math.Ceiling(range.Low * TicksPerUnit);
        var last = (long)Math.Floor(range.High * TicksPerUnit);
        return new(first, last);
    }
}
