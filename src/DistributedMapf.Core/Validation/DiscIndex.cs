namespace DistributedMapf;

/// <summary>The discs of agents that stand on their starts, or on their goals.</summary>
internal sealed class DiscIndex(double radius)
{
    // Squares as wide as a disc, so that overlapping discs lie in neighbouring squares.
    private readonly Dictionary<(long, long), List<(int Agent, Point Centre)>> squares = [];

    /// <summary>Adds a disc. Returns an earlier agent that it overlaps, or -1.</summary>
    public int Add(int agent, Point centre)
    {
        var column = (long)Math.Floor(centre.X / (2 * radius));
        var row = (long)Math.Floor(centre.Y / (2 * radius));
        for (var nearRow = row - 1; nearRow <= row + 1; nearRow++)
        {
            for (var nearColumn = column - 1; nearColumn <= column + 1; nearColumn++)
            {
                var overlapped = FindOverlap(nearColumn, nearRow, centre);
                if (overlapped >= 0)
                    return overlapped;
            }
        }

        if (squares.TryGetValue((column, row), out var square))
            square.Add((agent, centre));
        else
            squares[(column, row)] = [(agent, centre)];
        return -1;
    }

    private int FindOverlap(long column, long row, Point centre)
    {
        if (!squares.TryGetValue((column, row), out var square))
            return -1;
        foreach (var other in square)
        {
            if (other.Centre.DistanceTo(centre) < (2 * radius) - (Motion.Tolerance / 2))
                return other.Agent;
        }

        return -1;
    }
}
