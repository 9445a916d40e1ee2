namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// A centre that moves evenly from a point for a time, or stands there, and the closed forms for when two come too near.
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
    public (double Low, double High) Near(Point point, double reach)
    {
        var offset = Minus(point, From);
        var square = Dot(Velocity, Velocity);
        if (square == 0)
            return Dot(offset, offset) < reach * reach ? (0, Duration) : Nothing;
        var aside = Cross(Velocity, offset);
        var discriminant = (reach * reach * square) - (aside * aside);
        if (discriminant <= 0)
            return Nothing;
        var (middle, half) = (Dot(offset, Velocity) / square, Math.Sqrt(discriminant) / square);
        return (Math.Max(0, middle - half), Math.Min(Duration, middle + half));
    }

    /// <summary>The unsafe interval: by how much this sweep's start may follow the other's for the two to come within <paramref name="reach"/>.</summary>
    /// <remarks>
    /// Let s and t be the times since each start. The pairs (s, t) that are too near fill an ellipse, cut to a rectangle by the two
    /// durations, and the delay is t - s. That set is convex, so the delays form one interval, whose ends lie on a side of the
    /// rectangle or where the ellipse is tangent to a line of equal delay.
    /// </remarks>
    public (double Low, double High) Unsafe(in Sweep other, double reach)
    {
        var (low, high) = Nothing;
        foreach (var mine in (ReadOnlySpan<double>)[0, Duration])
        {
            if (other.Near(At(mine), reach) is var (enters, leaves) && enters <= leaves)
                (low, high) = (Math.Min(low, enters - mine), Math.Max(high, leaves - mine));
        }

        foreach (var theirs in (ReadOnlySpan<double>)[0, other.Duration])
        {
            if (Near(other.At(theirs), reach) is var (enters, leaves) && enters <= leaves)
                (low, high) = (Math.Min(low, theirs - leaves), Math.Max(high, theirs - enters));
        }

        var cross = Cross(Velocity, other.Velocity);
        if (Math.Abs(cross) < Parallel)
            return (low, high);

        // At a tangent the two pass each other at exactly the reach: their offset is square to their relative velocity.
        var relative = Minus(Velocity, other.Velocity);
        var scale = reach / Math.Sqrt(Dot(relative, relative));
        foreach (var side in (ReadOnlySpan<double>)[-scale, scale])
        {
            var gap = Minus(Minus(other.From, From), new(side * relative.Y, -side * relative.X));
            var mine = Cross(gap, other.Velocity) / cross;
            var theirs = ((mine * Dot(Velocity, other.Velocity)) - Dot(gap, other.Velocity)) / Dot(other.Velocity, other.Velocity);
            if (mine >= 0 && mine <= Duration && theirs >= 0 && theirs <= other.Duration)
                (low, high) = (Math.Min(low, theirs - mine), Math.Max(high, theirs - mine));
        }

        return (low, high);
    }

    private static Point Minus(Point one, Point other) => new(one.X - other.X, one.Y - other.Y);

    private static double Dot(Point one, Point other) => (one.X * other.X) + (one.Y * other.Y);

    private static double Cross(Point one, Point other) => (one.X * other.Y) - (one.Y * other.X);
}
