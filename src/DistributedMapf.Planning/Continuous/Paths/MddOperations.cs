using System.Runtime.InteropServices;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>Makes MDDs, and answers questions on them.</summary>
internal sealed class MddOperations(Problem problem, CollisionTable collisions, WorkMeter meter)
{
    private const int MostNodes = 50_000;

    private readonly MoveGraph graph = collisions.Graph;
    private readonly StateIndex index = new(meter);
    private readonly List<(int Vertex, long Time)> nodes = [];
    private readonly List<MddEdge> edges = [];
    private readonly PriorityQueue<int, QueueKey> open = new();
    private readonly List<int> moves = [];
    private bool[] marks = [];

    /// <summary>
    /// Walks back from the arrival, through the states that an exact search has just shown to be in reach.
    /// </summary>
    public ContinuousMdd Build(
        int agent,
        long cost,
        FixedWaitSearch search,
        Relaxation relaxation,
        ConstraintTable table)
    {
        if (cost == 0 && problem.Starts[agent] == problem.Goals[agent])
            return new([], 1, ContinuousMdd.End, 0, IsComplete: true);
        index.Clear();
        nodes.Clear();
        edges.Clear();
        nodes.Add((problem.Goals[agent], cost));
        for (var node = 0; node < nodes.Count; node++)
        {
            if (node > MostNodes)
                return Only(search.Found());
            meter.Spend(1);
            var (vertex, time) = nodes[node];

            // No cheapest path ends with a wait, which is the first of the entering moves.
            var firstEntry = graph.InOffsets[vertex] + (node == ContinuousMdd.End ? 1 : 0);
            for (var entry = firstEntry; entry < graph.InOffsets[vertex + 1]; entry++)
            {
                var (source, shape) = graph.InArcs[entry];
                var leaves = time - graph.Durations[shape];
                if (leaves < relaxation.Earliest(source) || leaves > relaxation.Deadline(source))
                    continue;
                var move = graph.InMoves[entry];
                if (table.LastStart(source, move, leaves) != leaves || !search.Reaches(source, leaves))
                    continue;
                ref var from = ref index.Claim(source, leaves);
                if (from == StateIndex.Absent)
                {
                    from = nodes.Count;
                    nodes.Add((source, leaves));
                }

                edges.Add(new(leaves, move, from, node));
            }
        }

        edges.Sort();
        return new([.. edges], nodes.Count, index.Find(problem.Starts[agent], 0), cost, IsComplete: true);
    }

    /// <summary>Whether some path keeps the constraints.</summary>
    public bool Survives(ContinuousMdd mdd, ReadOnlySpan<ContinuousConstraint> constraints)
    {
        var window = Interval.Empty;
        foreach (var constraint in constraints)
        {
            if (constraint.Kind == ContinuousConstraintKind.Arrival && constraint.Times.Contains(mdd.Cost))
                return false;
            var own = constraint.Window(graph);
            window = new(Math.Min(window.First, own.First), Math.Max(window.Last, own.Last));
        }

        // This marks the nodes that allowed edges lead to, and keeps those edges. They are in order of time, so one
        // pass is enough unless some moves take no time.
        var reached = Marks(mdd);
        reached[mdd.Origin] = true;
        int before;
        edges.Clear();
        do
        {
            before = edges.Count;
            edges.Clear();
            foreach (ref readonly var edge in mdd.Edges.AsSpan())
            {
                if (!reached[edge.From] || (window.Contains(edge.Start) && Forbids(constraints, edge.Act)))
                    continue;
                reached[edge.To] = true;
                edges.Add(edge);
            }
        }
        while (graph.Shortest == 0 && edges.Count > before);
        meter.Spend(1 + (mdd.Edges.Length / 64));
        return reached[ContinuousMdd.End];
    }

    /// <summary>The paths that keep the constraints; null if there are none.</summary>
    public ContinuousMdd? Restrict(ContinuousMdd mdd, ReadOnlySpan<ContinuousConstraint> constraints)
    {
        if (!Survives(mdd, constraints))
            return null;
        var leadsOn = Marks(mdd);
        leadsOn[ContinuousMdd.End] = true;
        bool grew;
        do
        {
            grew = false;
            for (var edge = edges.Count - 1; edge >= 0; edge--)
            {
                if (leadsOn[edges[edge].To] && !leadsOn[edges[edge].From])
                {
                    leadsOn[edges[edge].From] = true;
                    grew = true;
                }
            }
        }
        while (graph.Shortest == 0 && grew);
        edges.RemoveAll(edge => !marks[edge.To]);
        return mdd with { Edges = [.. edges] };
    }

    /// <summary>
    /// The path whose conflicts with the other routes weigh least, by Dijkstra's search, deepest first.
    /// </summary>
    public Route Choose(int agent, ContinuousMdd mdd, RouteIndex routeIndex)
    {
        var isSettled = Marks(mdd);
        var firstEdges = mdd.FirstEdges();
        var cameBy = new int[mdd.NodeCount];

        // Weighing an edge is slow, so it is put off until the edge leaves the queue. One that turns out to have
        // conflicts is queued again, as the complement of its number.
        open.Clear();
        var node = mdd.Origin;
        var weight = 0L;
        while (node != ContinuousMdd.End)
        {
            isSettled[node] = true;
            for (var edge = firstEdges[node]; edge < mdd.Edges.Length && mdd.Edges[edge].From == node; edge++)
                open.Enqueue(edge, new(weight, -mdd.Edges[edge].Start));
            while (isSettled[node] && open.TryDequeue(out var entry, out var rank))
            {
                var edge = entry < 0 ? ~entry : entry;
                if (isSettled[mdd.Edges[edge].To])
                    continue;
                meter.Spend(1);
                var more = entry >= 0 ? routeIndex.Weigh(agent, mdd.Edges[edge].Act) : 0;
                if (more > 0)
                {
                    open.Enqueue(~edge, rank with { Estimate = rank.Estimate + more });
                    continue;
                }

                node = mdd.Edges[edge].To;
                weight = rank.Estimate;
                cameBy[node] = edge;
            }
        }

        moves.Clear();
        for (; node != mdd.Origin; node = mdd.Edges[cameBy[node]].From)
            moves.Add(mdd.Edges[cameBy[node]].Move);
        moves.Reverse();
        return new(graph, problem.Starts[agent], CollectionsMarshal.AsSpan(moves), problem.Rules.AtGoal);
    }

    /// <summary>An MDD of one path, whose nodes are numbered from 1 in order.</summary>
    private static ContinuousMdd Only(Route route)
    {
        var acts = Array.FindAll(route.Acts, act => !act.Parks);
        var chain = new MddEdge[acts.Length];
        for (var step = 0; step < acts.Length; step++)
        {
            var to = step == acts.Length - 1 ? ContinuousMdd.End : step + 2;
            chain[step] = new(acts[step].Start, acts[step].Move, From: step + 1, to);
        }

        return new(chain, NodeCount: acts.Length + 1, Origin: 1, route.Cost, IsComplete: false);
    }

    private bool Forbids(ReadOnlySpan<ContinuousConstraint> constraints, in Act act)
    {
        foreach (ref readonly var constraint in constraints)
        {
            if (constraint.Forbids(act, collisions))
                return true;
        }

        return false;
    }

    private Span<bool> Marks(ContinuousMdd mdd)
    {
        if (marks.Length < mdd.NodeCount)
            marks = new bool[2 * mdd.NodeCount];
        Array.Clear(marks, 0, mdd.NodeCount);
        return marks;
    }
}
