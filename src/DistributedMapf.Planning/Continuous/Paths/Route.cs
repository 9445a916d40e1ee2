namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// A path as the searches use it. In a folded route, waits in a row are one act that lasts until the next begins; the
/// constraint trees need every wait as an act of its own. Immutable.
/// </summary>
internal sealed class Route
{
    private readonly int start;

    public Route(MoveGraph graph, int start, ReadOnlySpan<int> moves, AtGoal atGoal)
    {
        this.start = start;
        Acts = new Act[moves.Length + (atGoal == AtGoal.Stay ? 1 : 0)];
        for (var step = 0; step < moves.Length; step++)
        {
            Acts[step] = new(moves[step], Cost);
            Cost += graph.DurationOf(moves[step]);
        }

        var goal = moves.IsEmpty ? start : graph.Arcs[moves[^1]].Vertex;
        if (atGoal == AtGoal.Stay)
            Acts[^1] = new(graph.WaitAt(goal), Cost, Parks: true);
    }

    /// <summary>A piece of a route, good only for others to steer clear of.</summary>
    public Route(Act[] acts) => Acts = acts;

    private Route(int start, Act[] acts, long cost)
    {
        this.start = start;
        Acts = acts;
        Cost = cost;
    }

    public Act[] Acts { get; }

    public long Cost { get; }

    public long Bytes => 64 + (24L * Acts.Length);

    /// <summary>The folded route of acts that follow each other without a gap, and end with a move.</summary>
    public static Route Folded(MoveGraph graph, int start, List<Act> acts, AtGoal atGoal)
    {
        var cost = acts.Count == 0 ? 0 : acts[^1].Start + graph.DurationOf(acts[^1].Move);
        var goal = acts.Count == 0 ? start : graph.Arcs[acts[^1].Move].Vertex;
        Act[] parking = atGoal == AtGoal.Stay ? [new(graph.WaitAt(goal), cost, Parks: true)] : [];
        return new(start, [.. acts, .. parking], cost);
    }

    public static Route Of(TimedPath path, MoveGraph graph, AtGoal atGoal, bool foldsWaits)
    {
        List<Act> acts = [];
        for (var step = 1; step < path.Vertices.Length; step++)
        {
            var move = graph.MoveBetween(path.Vertices[step - 1], path.Vertices[step]);
            var start = path.Times[step - 1];
            acts.Add(new(move, start));
            if (foldsWaits || !graph.IsWait(move))
                continue;
            for (start += graph.Wait; start < path.Times[step]; start += graph.Wait)
                acts.Add(new(move, start));
        }

        return Folded(graph, path.Vertices[0], acts, atGoal);
    }

    /// <summary>Waits in a row become one step of the path.</summary>
    public TimedPath ToTimedPath(MoveGraph graph)
    {
        Act[] steps = [.. Acts.Where((act, index) => !act.Parks && (index == 0 || act.Move != Acts[index - 1].Move))];
        int[] vertices = [start, .. steps.Select(act => graph.Arcs[act.Move].Vertex)];
        return new(vertices, [.. steps.Select(act => act.Start), Cost]);
    }
}
