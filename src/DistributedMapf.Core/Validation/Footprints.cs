namespace DistributedMapf;

/// <summary>The discs of agents that stand on their starts, or on their goals.</summary>
internal sealed class Footprints(double radius)
{
    // Squares as wide as a disc, so that overlapping discs lie in neighbouring squares.
    private readonly Dictionary<(long, long), List<(int Agent, Point Centre)>> squares = [];

    /// <summary>Adds a disc. Returns an earlier agent that it overlaps, or -1.</summary>
    public int Add(int agent, Point centre)
    {
        var (column, row) = ((long)Math.Floor(centre.X / (2 * radius)), (long)Math.Floor(centre.Y / (2 * radius)));
        for (var near = 0; near < 9; near++)
        {
            foreach (var other in squares.GetValueOrDefault((column + (near % 3) - 1, row + (near / 3) - 1)) ?? [])
            {
                if (other.Centre.DistanceTo(centre) < (2 * radius) - (Motion.Tolerance / 2))
                    return other.Agent;
            }
        }

        if (!squares.TryGetValue((column, row), out var square))
            squares[(column, row)] = square = [];
        square.Add((agent, centre));
        return -1;
    }
}
