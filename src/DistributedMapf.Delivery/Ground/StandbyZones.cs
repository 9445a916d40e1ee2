namespace DistributedMapf.Delivery;

/// <summary>The fixed part of the standby table: each endpoint's potential standby nodes in the empty site, within alpha (the paper's s(v)).</summary>
internal sealed class StandbyZones
{
    /// <summary>Bounds the memory that a very large alpha takes.</summary>
    private const int MostInZone = 1024;

    private readonly Walker walker;
    private readonly bool[] potential;
    private readonly int[]?[] zones;

    public StandbyZones(Layout layout, Walker walker, StandbyFinder finder, long alpha)
    {
        (this.walker, Alpha, potential, zones, IsInSome) = (walker, alpha, [.. finder.Find([])], new int[]?[layout.NodeCount], new bool[layout.NodeCount]);
        for (walker.Start(layout.Endpoints); walker.Next(out var node, out var distance) && distance <= alpha;)
            IsInSome[node] = potential[node];
    }

    public long Alpha { get; }

    /// <summary>The other potential standby nodes are the paper's free ones.</summary>
    public bool[] IsInSome { get; }

    /// <summary>Nearest first.</summary>
    public int[] Of(int endpoint)
    {
        if (zones[endpoint] is { } known)
            return known;
        List<int> zone = [];
        for (walker.Start([endpoint]); zone.Count < MostInZone && walker.Next(out var node, out var distance) && distance <= Alpha;)
        {
            if (potential[node])
                zone.Add(node);
        }

        return zones[endpoint] = [.. zone];
    }
}
