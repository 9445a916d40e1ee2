namespace DistributedMapf;

/// <summary>
/// Continuous time: agents are discs that move at unit speed along straight edges, and wait at places.
/// </summary>
public sealed record Motion
{
    /// <summary>
    /// The one tolerance of continuous time, in units of length. Discs may touch each other and walls, and overlap by
    /// up to this much. The planners use half of it, so that rounding never makes a plan invalid.
    /// </summary>
    public const double Tolerance = 1e-6;

    /// <summary>How many moves lead from a grid cell: 4, 8, 16 or 32. A roadmap has its own edges.</summary>
    public int Moves { get; init; } = 4;

    /// <summary>
    /// The radius of every agent. The default, a quarter of the square root of 2, is the largest at which one agent can
    /// follow another round a corner.
    /// </summary>
    public double Radius { get; init; } = Math.Sqrt(2) / 4;

    /// <summary>How long one wait takes. An agent may wait many times in a row.</summary>
    public double Wait { get; init; } = 1;

    /// <summary>Whether that step across a grid is one of the moves.</summary>
    internal bool HasMove(int across, int down)
    {
        var shorter = Math.Min(Math.Abs(across), Math.Abs(down));
        var longer = Math.Max(Math.Abs(across), Math.Abs(down));
        return (shorter, longer) switch
        {
            (0, 1) => true,
            (1, 1) => Moves >= 8,
            (1, 2) => Moves >= 16,
            (1 or 2, 3) => Moves >= 32,
            _ => false,
        };
    }

    /// <exception cref="InputException">
    /// A setting is out of range, or the map cannot be used in continuous time.
    /// </exception>
    internal void Check(Map map)
    {
        if (Moves is not (4 or 8 or 16 or 32))
            throw new InputException($"the number of moves ({Mention.Moves}) must be 4, 8, 16 or 32, not {Moves}");
        var largest = map.IsGrid ? Limits.GridRadius : Limits.LongestLength;
        if (!(Radius >= Limits.ShortestLength && Radius <= largest))
        {
            throw new InputException(
                $"the radius ({Mention.Radius}) must be {Limits.ShortestLength} to {largest}, not {Radius}");
        }

        if (Wait is not (>= Limits.ShortestLength and <= Limits.LongestLength))
        {
            throw new InputException(
                $"the length of a wait ({Mention.Wait}) must be {Limits.ShortestLength} to {Limits.LongestLength}, "
                + $"not {Wait}");
        }

        if (!map.HasPositions)
        {
            throw map.PositionsFault
                ?? new InputException("continuous time needs a position for each vertex, and this roadmap has none");
        }
    }
}
