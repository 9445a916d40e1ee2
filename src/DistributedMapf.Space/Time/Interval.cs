namespace DistributedMapf.Space;

/// <summary>The ticks from one to another, both included. Intervals sort by their first tick.</summary>
internal readonly record struct Interval(long First, long Last) : IComparable<Interval>
{
    public static Interval Empty => new(Ticks.Never, -Ticks.Never);

    public bool IsEmpty => First > Last;

    public bool Contains(long time) => First <= time && time <= Last;

    public int CompareTo(Interval other) => First.CompareTo(other.First);
}
