namespace DistributedMapf;

/// <summary>A position in the plane. The centre of the grid cell in column x and row y is the point (x, y).</summary>
/// <param name="X">The first coordinate.</param>
/// <param name="Y">The second coordinate.</param>
public readonly record struct Point(double X, double Y)
{
    internal double DistanceTo(Point other) =>
        Math.Sqrt(((X - other.X) * (X - other.X)) + ((Y - other.Y) * (Y - other.Y)));
}
