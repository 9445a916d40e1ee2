using DistributedMapf.Space;

namespace DistributedMapf.Delivery;

/// <summary>
/// The fixed part of the standby table. An endpoint's zone is the potential standby nodes of the empty site that lie
/// within alpha of it (the paper's s(v)).
/// </summary>
internal sealed class StandbyZones
{
    /// <summary>Bounds the memory that a very large alpha takes.</summary>
    private const int MostInZone = 1024;

    private readonly NearestFirstSearch search;
    private readonly bool[] isPotential;
    private readonly int[]?[] zones;

    public StandbyZones(SiteGraph graph, NearestFirstSearch search, long alpha)
    {
        this.search = search;
        Alpha = alpha;
        isPotential = new StandbyFinder(graph).Find([]);
        zones = new int[]?[graph.NodeCount];
        IsInSomeZone = new bool[graph.NodeCount];
        search.Start(graph.Endpoints);
        while (search.TryNext(out var node, out var distance) && distance <= alpha)
            IsInSomeZone[node] = isPotential[node];
    }

    public long Alpha { get; }

    /// <summary>By node. The potential standby nodes that are in no zone are the paper's free ones.</summary>
    public bool[] IsInSomeZone { get; }

    /// <summary>The endpoint's zone, nearest first.</summary>
    public int[] Of(int endpoint) => zones[endpoint] ??= Collect(endpoint);

    private int[] Collect(int endpoint)
    {
        List<int> zone = [];
        search.Start([endpoint]);
        while (zone.Count < MostInZone && search.TryNext(out var node, out var distance) && distance <= Alpha)
        {
            if (isPotential[node])
                zone.Add(node);
        }

        return [.. zone];
    }
}
