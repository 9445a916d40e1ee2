namespace DistributedMapf.Space;

/// <summary>
/// Gives the nodes in order of their distance from some sources. It is Dijkstra's search, one node at a time, so that
/// a caller pays only for as far as it looks. It passes through no terminal but the sources.
/// </summary>
internal sealed class NearestFirstSearch(LaneGraph graph)
{
    private const long Unreached = long.MaxValue;
    private const int None = -1;

    private readonly PriorityQueue<int, long> open = new();
    private readonly long[] distances = [.. Enumerable.Repeat(Unreached, graph.NodeCount)];
    private readonly List<int> reached = [];

    /// <summary>The node given last, if the search is to go on through it.</summary>
    private int toExpand = None;

    public void Start(ReadOnlySpan<int> sources)
    {
        foreach (var node in reached)
            distances[node] = Unreached;
        reached.Clear();
        open.Clear();
        toExpand = None;
        foreach (var source in sources)
            Reach(source, 0);
    }

    /// <summary>The nearest node not yet given, and its distance in the unit of <see cref="Lane.Length"/>.</summary>
    public bool TryNext(out int node, out long distance)
    {
        if (toExpand != None)
        {
            foreach (ref readonly var lane in graph.LanesFrom(toExpand))
                Reach(lane.To, distances[toExpand] + lane.Length);
            toExpand = None;
        }

        while (open.TryDequeue(out node, out distance))
        {
            if (distance != distances[node])
                continue;
            if (distance == 0 || !graph.IsTerminal[node])
                toExpand = node;
            return true;
        }

        return false;
    }

    /// <summary>Keeps the search from passing through the node that it gave last.</summary>
    public void BlockLast() => toExpand = None;

    private void Reach(int node, long distance)
    {
        if (distance >= distances[node])
            return;
        if (distances[node] == Unreached)
            reached.Add(node);
        distances[node] = distance;
        open.Enqueue(node, distance);
    }
}
