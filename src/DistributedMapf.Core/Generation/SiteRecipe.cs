namespace DistributedMapf.Generation;

/// <summary>What site to make. One recipe always gives the same site.</summary>
internal sealed record SiteRecipe
{
    public int Columns { get; init; } = 8;

    public int Rows { get; init; } = 6;

    /// <summary>The length of an edge between two junctions.</summary>
    public int Spacing { get; init; } = 3;

    /// <summary>
    /// The share of the walls of a perfect maze that are opened: 0 gives a tree, and 1 a full lattice.
    /// </summary>
    public double Loops { get; init; } = 0.5;

    /// <summary>Endpoints for both loading and unloading.</summary>
    public int Endpoints { get; init; } = 6;

    public int Pickups { get; init; }

    public int Deliveries { get; init; }

    public int Parking { get; init; } = 30;

    public int Seed { get; init; }

    /// <exception cref="InputException">A setting is out of range.</exception>
    public void Check()
    {
        const int MostJunctions = DeliveryLimits.Nodes - (2 * DeliveryLimits.Stations);
        if (Columns < 1 || Rows < 1 || (long)Columns * Rows > MostJunctions)
            throw new InputException($"a site needs 1 to {MostJunctions} junctions, not {Columns} x {Rows}");
        if (Spacing < 1 || (long)Spacing * Math.Max(Columns, Rows) > DeliveryLimits.Coordinate / 2)
        {
            throw new InputException(
                $"the spacing must be at least 1, and keep the site within {DeliveryLimits.Coordinate / 2} across");
        }

        if (Loops is not (>= 0 and <= 1))
            throw new InputException(FormattableString.Invariant($"the share of loops must be 0 to 1, not {Loops}"));
        if (Parking is < 1 or > DeliveryLimits.Agents)
            throw new InputException($"a site needs 1 to {DeliveryLimits.Agents} parking nodes, not {Parking}");
        if (Endpoints < 0 || Pickups < 0 || Deliveries < 0 || (Endpoints == 0 && (Pickups == 0 || Deliveries == 0)))
            throw new InputException("a site needs an endpoint to load at and one to unload at");
        var room = Math.Min(Columns + (2 * Rows), DeliveryLimits.Stations - Parking);
        if ((long)Endpoints + Pickups + Deliveries > room)
            throw new InputException($"the border of this site has room for {room} endpoints; add columns or rows");
    }
}
