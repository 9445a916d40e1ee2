namespace DistributedMapf.Planning.Continuous;

/// <summary>One of the moves across a grid, or the wait, with the cells that must be free for it.</summary>
/// <param name="Across">The columns that it advances.</param>
/// <param name="Down">The rows that it advances.</param>
/// <param name="Cells">For the wait, the cells under a standing disc. For a move, those that the disc sweeps and covers at neither end.</param>
internal sealed record GridShape(int Across, int Down, (int X, int Y)[] Cells)
{
    public const int LongestStep = 3;

    /// <summary>The wait, then the moves, in the order in which a grid numbers the cells that they lead to.</summary>
    public static GridShape[] AllOf(Motion motion)
    {
        var radius = motion.Radius - (Motion.Tolerance / 2);
        var margin = (int)Math.Ceiling(radius) + LongestStep;
        var around = Square(margin);
        List<GridShape> shapes = [new(0, 0, Array.FindAll(around, cell => Covers(cell.X, cell.Y)))];
        foreach (var (across, down) in Square(LongestStep))
        {
            if (motion.HasMove(across, down))
                shapes.Add(new(across, down, Array.FindAll(around, cell => !Covers(cell.X, cell.Y) && !Covers(cell.X - across, cell.Y - down) && Sweeps(across, down, cell.X, cell.Y))));
        }

        return [.. shapes];

        bool Covers(int x, int y) => double.Hypot(Math.Max(0, Math.Abs(x) - 0.5), Math.Max(0, Math.Abs(y) - 0.5)) < radius;

        // Away from its ends, the disc meets a cell only if its centre crosses the cell or passes near a corner.
        bool Sweeps(int across, int down, int x, int y)
        {
            if (x * (x - across) <= 0 && y * (y - down) <= 0 && 2 * Math.Abs((x * down) - (y * across)) <= Math.Abs(across) + Math.Abs(down))
                return true;
            var sweep = Sweep.Between(default, new(across, down), 1);
            return Enumerable.Range(0, 4).Any(corner => sweep.Near(new(x - 0.5 + (corner % 2), y - 0.5 + (corner / 2)), radius) is var (enters, leaves) && enters <= leaves);
        }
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

    private static (int X, int Y)[] Square(int margin)
    {
        var side = (2 * margin) + 1;
        var cells = new (int, int)[side * side];
        for (var cell = 0; cell < cells.Length; cell++)
            cells[cell] = ((cell % side) - margin, (cell / side) - margin);
        return cells;
    }
}
