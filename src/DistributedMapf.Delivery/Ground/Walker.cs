namespace DistributedMapf.Delivery;

/// <summary>Dijkstra's algorithm, one node at a time, so that a caller pays only for as far as it looks. It passes through no station.</summary>
internal sealed class Walker(Layout layout)
{
    private readonly PriorityQueue<int, long> open = new();
    private readonly long[] distances = [.. Enumerable.Repeat(Ticks.Forever, layout.NodeCount)];
    private readonly List<int> touched = [];
    private Token? token;

    /// <summary>Looked at whenever a walk starts.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <param name="sources">Where the distance is 0.</param>
    /// <param name="avoided">If given, the walk does not pass through the nodes where its agents rest.</param>
    public void Start(ReadOnlySpan<int> sources, Token? avoided = null)
    {
        Cancellation.ThrowIfCancellationRequested();
        foreach (var node in touched)
            distances[node] = Ticks.Forever;
        touched.Clear();
        open.Clear();
        token = avoided;
        foreach (var source in sources)
            Reach(source, 0);
    }

    /// <summary>The nearest node not yet given.</summary>
    public bool Next(out int node, out long distance)
    {
        while (open.TryDequeue(out node, out distance))
        {
            if (distance != distances[node])
                continue;
            if (distance == 0 || !(layout.IsStation[node] || token?.HolderOf(node) >= 0))
            {
                foreach (var arc in layout.ArcsOf(node))
                    Reach(arc.To, distance + arc.Length);
            }

            return true;
        }

        return false;
    }

    private void Reach(int node, long distance)
    {
        if (distance >= distances[node])
            return;
        if (distances[node] == Ticks.Forever)
            touched.Add(node);
        distances[node] = distance;
        open.Enqueue(node, distance);
    }
}
