namespace DistributedMapf.Generation;

internal enum MapKind
{
    /// <summary>Blocks of shelves between aisles, with open floor at the left and right.</summary>
    Warehouse,

    /// <summary>Open floor with scattered obstacles.</summary>
    Random,

    /// <summary>Corridors with exactly one way between any two junctions.</summary>
    Maze,

    /// <summary>Square rooms, each joined to its neighbours by one-cell doors.</summary>
    Rooms,

    Empty,
}

/// <summary>What map to make. One recipe always gives the same map.</summary>
internal sealed record MapRecipe(MapKind Kind, int Width, int Height)
{
    public int Seed { get; init; }

    /// <summary>
    /// The share of the floor that is blocked at random; null for 0.2 on a random map and none on the others.
    /// </summary>
    public double? Density { get; init; }

    /// <summary>
    /// The width of aisles and corridors, or the side of a room; null for 7 in rooms and 1 elsewhere.
    /// </summary>
    public int? Passage { get; init; }

    public int ShelfLength { get; init; } = 10;

    public int ShelfDepth { get; init; } = 2;

    /// <exception cref="InputException">A setting is out of range.</exception>
    public void Check()
    {
        if (Width < 1 || Height < 1 || (long)Width * Height > Limits.MapCells)
            throw new InputException($"a map needs 1 to {Limits.MapCells} cells, not {Width} x {Height}");
        if (Density is not (null or (>= 0 and < 1)))
        {
            throw new InputException(
                FormattableString.Invariant($"the density must be at least 0 and below 1, not {Density}"));
        }

        if (Passage is < 1 or > Limits.MapCells
            || ShelfLength is < 1 or > Limits.MapCells
            || ShelfDepth is < 1 or > Limits.MapCells)
        {
            throw new InputException($"passages and shelves must measure 1 to {Limits.MapCells} cells");
        }
    }
}
