using DistributedMapf.Space;

namespace DistributedMapf.Delivery;

/// <summary>A well-formed site as a lane graph, with the nodes that matter to deliveries. Immutable.</summary>
internal sealed class SiteGraph
{
    public SiteGraph(Site site, Durations durations)
    {
        Site = site;
        IsMainFloor = WellFormed.MainFloor(site);
        var nodes = new LaneNode[site.Nodes.Count];
        List<int> endpoints = [];
        for (var index = 0; index < nodes.Length; index++)
        {
            var node = site.Nodes[index];
            nodes[index] = new(new(node.X, node.Y), IsTerminal: node.IsStation, node.Facing);
            if (node.Loads || node.Unloads)
                endpoints.Add(index);
        }

        Endpoints = [.. endpoints];
        Stations = [.. endpoints, .. site.Parking];
        var kinematics = new Kinematics(durations.Move, durations.Rotate, CanReverse: true);
        var builder = new LaneGraphBuilder(Scale, kinematics, nodes);
        for (var node = 0; node < nodes.Length; node++)
        {
            foreach (var neighbour in site.Neighbours[node])
            {
                if (node < neighbour)
                    builder.AddTwoWayLane(node, neighbour);
            }
        }

        Lanes = builder.Build();
    }

    /// <summary>The scale of all times and lengths in a delivery. Checkpoints depend on it.</summary>
    public static TimeScale Scale => TimeScale.Wide;

    public Site Site { get; }

    /// <summary>Every lane is two-way, and the stations are the terminals.</summary>
    public LaneGraph Lanes { get; }

    public int NodeCount => Lanes.NodeCount;

    /// <summary>For each node, whether it is on the connected floor that touches every station.</summary>
    public bool[] IsMainFloor { get; }

    /// <summary>The nodes where agents load or unload.</summary>
    public int[] Endpoints { get; }

    /// <summary>The endpoints and the parking nodes.</summary>
    public int[] Stations { get; }
}
