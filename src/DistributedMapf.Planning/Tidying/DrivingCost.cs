namespace DistributedMapf.Planning.Tidying;

/// <summary>How much an agent drives. Fewer moves are better, and among as many the shorter way.</summary>
/// <param name="Moves">The steps in which it does not wait.</param>
/// <param name="Length">In millionths of a unit on a roadmap with positions, and otherwise 0.</param>
internal readonly record struct DrivingCost(int Moves, long Length)
{
    private const double PerUnit = 1e6;

    public static bool HasLengths(Map map) => !map.IsGrid && map.HasPositions;

    public static DrivingCost Of(int[] path, Map map)
    {
        var driving = default(DrivingCost);
        for (var time = 1; time < path.Length; time++)
        {
            if (path[time] != path[time - 1])
                driving = driving.Plus(1, path[time - 1], path[time], map);
        }

        return driving;
    }

    /// <summary>Adds that many moves, and the straight line between two vertices.</summary>
    public DrivingCost Plus(int moves, int from, int to, Map map)
    {
        var length = HasLengths(map) ? map.PositionOf(from).DistanceTo(map.PositionOf(to)) : 0;
        return new(Moves + moves, Length + (long)Math.Ceiling(length * PerUnit));
    }

    public bool IsLessThan(DrivingCost other) => Moves != other.Moves ? Moves < other.Moves : Length < other.Length;
}
