namespace DistributedMapf;

/// <summary>A time during which an agent holds a node or an edge of a site.</summary>
/// <param name="LowNode">The node, or the edge's end with the lower index.</param>
/// <param name="HighNode">The same node, or the edge's other end.</param>
/// <param name="From">When the agent arrives.</param>
/// <param name="Until">When it leaves.</param>
/// <param name="Agent">Its index.</param>
internal readonly record struct ScheduleOccupancy(int LowNode, int HighNode, double From, double Until, int Agent)
{
    public bool IsOfNode => LowNode == HighNode;

    public static ScheduleOccupancy OfNode(int node, double from, double until, int agent) =>
        new(node, node, from, until, agent);

    public static ScheduleOccupancy OfEdge(int one, int other, double from, double until, int agent) =>
        new(Math.Min(one, other), Math.Max(one, other), from, until, agent);

    public static int CompareByPlaceThenTime(ScheduleOccupancy one, ScheduleOccupancy other) =>
        (one.LowNode, one.HighNode, one.From, one.Agent)
            .CompareTo((other.LowNode, other.HighNode, other.From, other.Agent));

    public bool HasSamePlace(ScheduleOccupancy other) => LowNode == other.LowNode && HighNode == other.HighNode;
}
