namespace DistributedMapf;

/// <summary>
/// Tests a disc against the blocked cells of a grid. Each cell is a unit square, and all outside the grid is blocked.
/// </summary>
internal static class Walls
{
    /// <summary>
    /// A blocked cell that the disc overlaps as it slides from one free cell to another; null if there is none.
    /// </summary>
    public static Place? FirstHit(Map grid, Place from, Place to, double radius)
    {
        // Of the cells outside the grid only the nearest ring counts, since the disc would hit that first.
        var margin = (int)Math.Min(radius + 0.5, Math.Max(grid.Width, grid.Height));
        var firstX = Math.Max(Math.Min(from.X, to.X) - margin, -1);
        var firstY = Math.Max(Math.Min(from.Y, to.Y) - margin, -1);
        var lastX = Math.Min(Math.Max(from.X, to.X) + margin, grid.Width);
        var lastY = Math.Min(Math.Max(from.Y, to.Y) + margin, grid.Height);
        for (var y = firstY; y <= lastY; y++)
        {
            for (var x = firstX; x <= lastX; x++)
            {
                if (grid.VertexAt(x, y) >= 0)
                    continue;
                var distance = DistanceToSquare(new(from.X - x, from.Y - y), new(to.X - x, to.Y - y));
                if (distance < radius - Motion.Tolerance)
                    return new(x, y);
            }
        }

        return null;
    }

    /// <summary>How far along a segment, from 0 to 1, it comes nearest to the origin, and how near.</summary>
    public static (double Share, double Distance) Nearest(Point from, Point to)
    {
        var across = to.X - from.X;
        var down = to.Y - from.Y;
        var square = (across * across) + (down * down);
        var share = square == 0 ? 0 : Math.Clamp(-((from.X * across) + (from.Y * down)) / square, 0, 1);
        return (share, new Point(from.X + (share * across), from.Y + (share * down)).DistanceTo(default));
    }

    /// <summary>The distance from a segment to the unit square round the origin.</summary>
    private static double DistanceToSquare(Point from, Point to)
    {
        if (CrossesSquare(from, to))
            return 0;

        // Otherwise they are nearest at an end of the segment or at a corner of the square.
        var least = Math.Min(DistanceToSquare(from), DistanceToSquare(to));
        foreach (var (x, y) in (ReadOnlySpan<(double, double)>)[(-0.5, -0.5), (-0.5, 0.5), (0.5, -0.5), (0.5, 0.5)])
            least = Math.Min(least, Nearest(new(from.X - x, from.Y - y), new(to.X - x, to.Y - y)).Distance);
        return least;
    }

    private static double DistanceToSquare(Point point) =>
        new Point(Math.Max(0, Math.Abs(point.X) - 0.5), Math.Max(0, Math.Abs(point.Y) - 0.5)).DistanceTo(default);

    /// <summary>
    /// The separating axis test: they meet if their shadows overlap on x, on y and on the segment's normal.
    /// </summary>
    private static bool CrossesSquare(Point from, Point to)
    {
        var across = to.X - from.X;
        var down = to.Y - from.Y;
        var overlapOnX = Math.Abs(from.X + to.X) <= 1 + Math.Abs(across);
        var overlapOnY = Math.Abs(from.Y + to.Y) <= 1 + Math.Abs(down);
        var overlapOnNormal = 2 * Math.Abs((from.X * down) - (from.Y * across)) <= Math.Abs(across) + Math.Abs(down);
        return overlapOnX && overlapOnY && overlapOnNormal;
    }
}
