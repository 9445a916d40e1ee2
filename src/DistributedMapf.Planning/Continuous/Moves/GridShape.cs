using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>One of the moves across a grid, or the wait, with the cells that must be free for it.</summary>
/// <param name="Across">The columns that it advances.</param>
/// <param name="Down">The rows that it advances.</param>
/// <param name="Cells">
/// For the wait, the cells under a standing disc. For a move, those that the disc sweeps and covers at neither end.
/// </param>
internal sealed record GridShape(int Across, int Down, (int X, int Y)[] Cells)
{
    public const int LongestStep = 3;

    /// <summary>The wait, then the moves, in the order in which a grid numbers the cells that they lead to.</summary>
    public static GridShape[] AllOf(Motion motion)
    {
        var radius = motion.Radius - (Motion.Tolerance / 2);
        var around = Square((int)Math.Ceiling(radius) + LongestStep);
        List<GridShape> shapes = [new(0, 0, Array.FindAll(around, cell => Covers(radius, cell.X, cell.Y)))];
        foreach (var (across, down) in Square(LongestStep))
        {
            if (!motion.HasMove(across, down))
                continue;
            var swept = Array.FindAll(around, cell =>
                !Covers(radius, cell.X, cell.Y)
                && !Covers(radius, cell.X - across, cell.Y - down)
                && Sweeps(radius, across, down, cell.X, cell.Y));
            shapes.Add(new(across, down, swept));
        }

        return [.. shapes];
    }

    public bool IsClear(Map grid, int x, int y)
    {
        foreach (var cell in Cells)
        {
            if (grid.VertexAt(x + cell.X, y + cell.Y) < 0)
                return false;
        }

        return true;
    }

    /// <summary>Whether a disc on the cell (0, 0) overlaps the cell (x, y).</summary>
    private static bool Covers(double radius, int x, int y) =>
        double.Hypot(Math.Max(0, Math.Abs(x) - 0.5), Math.Max(0, Math.Abs(y) - 0.5)) < radius;

    /// <summary>
    /// Away from a move's ends, the disc meets a cell only if its centre crosses it or passes near a corner.
    /// </summary>
    private static bool Sweeps(double radius, int across, int down, int x, int y)
    {
        var isInBoundingBox = x * (x - across) <= 0 && y * (y - down) <= 0;
        var isOnLine = 2 * Math.Abs((x * down) - (y * across)) <= Math.Abs(across) + Math.Abs(down);
        if (isInBoundingBox && isOnLine)
            return true;
        var sweep = Sweep.Between(default, new(across, down), 1);
        for (var corner = 0; corner < 4; corner++)
        {
            var (enters, leaves) = sweep.OverlapTimes(new(x - 0.5 + (corner % 2), y - 0.5 + (corner / 2)), radius);
            if (enters <= leaves)
                return true;
        }

        return false;
    }

    /// <summary>The cells within a margin of (0, 0), row by row.</summary>
    private static (int X, int Y)[] Square(int margin)
    {
        var side = (2 * margin) + 1;
        var cells = new (int, int)[side * side];
        for (var cell = 0; cell < cells.Length; cell++)
            cells[cell] = ((cell % side) - margin, (cell / side) - margin);
        return cells;
    }
}
