namespace DistributedMapf.Space;

/// <summary>
/// The centre of a disc that moves evenly from a point for a time, or stands there. Closed forms tell when two
/// come too near each other.
/// A range whose low end is above its high end is empty.
/// </summary>
internal readonly record struct Sweep(Point From, Point Velocity, double Duration)
{
    /// <summary>Sweeps whose velocities have a smaller cross product count as parallel.</summary>
    private const double Parallel = 1e-9;

    private static readonly (double Low, double High) Nothing = (double.PositiveInfinity, double.NegativeInfinity);

    public static Sweep Between(Point from, Point to, double duration) =>
        new(from, duration == 0 ? default : new((to.X - from.X) / duration, (to.Y - from.Y) / duration), duration);

    public Point At(double time) => new(From.X + (time * Velocity.X), From.Y + (time * Velocity.Y));

    /// <summary>The times from its start during which it is nearer to a point than <paramref name="reach"/>.</summary>
    public (double Low, double High) OverlapTimes(Point point, double reach)
    {
        var offset = Minus(point, From);
        var square = Dot(Velocity, Velocity);
        if (square == 0)
            return Dot(offset, offset) < reach * reach ? (0, Duration) : Nothing;
        var aside = Cross(Velocity, offset);
        var discriminant = (reach * reach * square) - (aside * aside);
        if (discriminant <= 0)
            return Nothing;
        var middle = Dot(offset, Velocity) / square;
        var half = Math.Sqrt(discriminant) / square;
        return (Math.Max(0, middle - half), Math.Min(Duration, middle + half));
    }

    /// <summary>
    /// The unsafe interval: the delays from the other's start to this sweep's start at which the two come within
    /// <paramref name="reach"/> of each other.
    /// </summary>
    /// <remarks>
    /// Let s and t be the times since each start. The pairs (s, t) that are too near fill an ellipse, cut to a
    /// rectangle by the two durations, and the delay is t - s. That set is convex, so the delays form one interval,
    /// whose ends lie on a side of the rectangle or where the ellipse is tangent to a line of equal delay.
    /// </remarks>
    public (double Low, double High) UnsafeDelays(in Sweep other, double reach)
    {
        var delays = Nothing;
        foreach (var mine in (ReadOnlySpan<double>)[0, Duration])
        {
            var (enters, leaves) = other.OverlapTimes(At(mine), reach);
            if (enters <= leaves)
                delays = Hull(delays, enters - mine, leaves - mine);
        }

        foreach (var theirs in (ReadOnlySpan<double>)[0, other.Duration])
        {
            var (enters, leaves) = OverlapTimes(other.At(theirs), reach);
            if (enters <= leaves)
                delays = Hull(delays, theirs - leaves, theirs - enters);
        }

        var cross = Cross(Velocity, other.Velocity);
        if (Math.Abs(cross) < Parallel)
            return delays;

        // At a tangent the two pass each other at exactly the reach: their offset is at a right angle to their relative
        // velocity.
        var relative = Minus(Velocity, other.Velocity);
        var scale = reach / Math.Sqrt(Dot(relative, relative));
        foreach (var side in (ReadOnlySpan<double>)[-scale, scale])
        {
            var gap = Minus(Minus(other.From, From), new(side * relative.Y, -side * relative.X));
            var mine = Cross(gap, other.Velocity) / cross;
            var along = (mine * Dot(Velocity, other.Velocity)) - Dot(gap, other.Velocity);
            var theirs = along / Dot(other.Velocity, other.Velocity);
            var isDuringBoth = mine >= 0 && mine <= Duration && theirs >= 0 && theirs <= other.Duration;
            if (isDuringBoth)
                delays = Hull(delays, theirs - mine, theirs - mine);
        }

        return delays;
    }

    private static (double Low, double High) Hull((double Low, double High) range, double low, double high) =>
        (Math.Min(range.Low, low), Math.Max(range.High, high));

    private static Point Minus(Point one, Point other) => new(one.X - other.X, one.Y - other.Y);

    private static double Dot(Point one, Point other) => (one.X * other.X) + (one.Y * other.Y);

    private static double Cross(Point one, Point other) => (one.X * other.Y) - (one.Y * other.X);
}
