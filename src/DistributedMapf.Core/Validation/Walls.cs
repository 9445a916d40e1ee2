namespace DistributedMapf;

/// <summary>Holds a disc against the blocked cells of a grid. Each is a unit square, and all that lies outside the grid is blocked.</summary>
internal static class Walls
{
    /// <summary>A blocked cell that the disc overlaps as it slides from one free cell to another; null if there is none.</summary>
    public static Place? FirstHit(Map grid, Place from, Place to, double radius)
    {
        var margin = (int)Math.Min(radius + 0.5, Math.Max(grid.Width, grid.Height));
        var (lastX, lastY) = (Math.Min(Math.Max(from.X, to.X) + margin, grid.Width), Math.Min(Math.Max(from.Y, to.Y) + margin, grid.Height));
        for (var y = Math.Max(Math.Min(from.Y, to.Y) - margin, -1); y <= lastY; y++)
        {
            for (var x = Math.Max(Math.Min(from.X, to.X) - margin, -1); x <= lastX; x++)
            {
                if (grid.VertexAt(x, y) < 0 && Clearance(new(from.X - x, from.Y - y), new(to.X - x, to.Y - y)) < radius - Motion.Tolerance)
                    return new(x, y);
            }
        }

        return null;
    }

    /// <summary>How far along a segment, from 0 to 1, it comes nearest to the origin, and how near.</summary>
    public static (double Share, double Distance) Nearest(Point from, Point to)
    {
        var (across, down) = (to.X - from.X, to.Y - from.Y);
        var square = (across * across) + (down * down);
        var share = square == 0 ? 0 : Math.Clamp(-((from.X * across) + (from.Y * down)) / square, 0, 1);
        return (share, new Point(from.X + (share * across), from.Y + (share * down)).DistanceTo(default));
    }

    /// <summary>The distance from a segment to the unit square round the origin.</summary>
    private static double Clearance(Point from, Point to)
    {
        var (across, down) = (to.X - from.X, to.Y - from.Y);
        var crosses = Math.Abs(from.X + to.X) <= 1 + Math.Abs(across) && Math.Abs(from.Y + to.Y) <= 1 + Math.Abs(down)
            && 2 * Math.Abs((from.X * down) - (from.Y * across)) <= Math.Abs(across) + Math.Abs(down);
        if (crosses)
            return 0;
        var least = Math.Min(Outside(from), Outside(to));
        foreach (var (x, y) in (ReadOnlySpan<(double, double)>)[(-0.5, -0.5), (-0.5, 0.5), (0.5, -0.5), (0.5, 0.5)])
            least = Math.Min(least, Nearest(new(from.X - x, from.Y - y), new(to.X - x, to.Y - y)).Distance);
        return least;

        static double Outside(Point point) => new Point(Math.Max(0, Math.Abs(point.X) - 0.5), Math.Max(0, Math.Abs(point.Y) - 0.5)).DistanceTo(default);
    }
}
