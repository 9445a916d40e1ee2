using System.Runtime.InteropServices;

namespace DistributedMapf.Planning.Continuous;

/// <summary>An act on some cheapest path, between two nodes that each stand for a vertex at a time.</summary>
internal readonly record struct MddEdge(long Start, int Move, int From, int To) : IComparable<MddEdge>
{
    public Act Act => new(Move, Start);

    public int CompareTo(MddEdge other) => Start != other.Start ? Start.CompareTo(other.Start) : From != other.From ? From - other.From : Move - other.Move;
}

/// <summary>
/// The cheapest paths of one agent, as a graph with no dead ends. It tells without a search whether a constraint raises
/// the cost, and offers the choice among equal paths. Immutable.
/// </summary>
/// <param name="Edges">By start, and then by the node that they leave.</param>
/// <param name="NodeCount">Node numbers are below this; <see cref="End"/> is the arrival.</param>
/// <param name="Origin">The node of the start.</param>
/// <param name="Cost">What every path costs.</param>
/// <param name="IsComplete">False if there were too many paths, and only one is kept.</param>
internal sealed record Mdd(MddEdge[] Edges, int NodeCount, int Origin, long Cost, bool IsComplete)
{
    public const int End = 0;

    public long Bytes => 64 + (24L * Edges.Length);

    /// <summary>For each node, the first of the edges that leave it. The others follow.</summary>
    public int[] FirstEdges()
    {
        var firsts = new int[NodeCount];
        for (var edge = Edges.Length - 1; edge >= 0; edge--)
            firsts[Edges[edge].From] = edge;
        return firsts;
    }
}

/// <summary>Makes MDDs, and answers questions on them.</summary>
internal sealed class MddWorkshop(Problem problem, Hazards hazards, Meter meter)
{
    private const int MostNodes = 50_000;

    private readonly MoveGraph graph = hazards.Graph;
    private readonly StateIndex index = new(meter);
    private readonly List<(int Vertex, long Time)> nodes = [];
    private readonly List<MddEdge> edges = [];
    private readonly PriorityQueue<int, Rank> open = new();
    private readonly List<int> moves = [];
    private bool[] marks = [];

    /// <summary>Walks back from the arrival, through the states that an exact search has just shown to be in reach.</summary>
    public Mdd Build(int agent, long cost, PathSearch search, Relaxation relaxation, ConstraintTable table)
    {
        if (cost == 0 && problem.Starts[agent] == problem.Goals[agent])
            return new([], 1, Mdd.End, 0, IsComplete: true);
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
            for (var entry = graph.InOffsets[vertex] + (node == Mdd.End ? 1 : 0); entry < graph.InOffsets[vertex + 1]; entry++)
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
    public bool Survives(Mdd mdd, ReadOnlySpan<Constraint> constraints)
    {
        var window = Interval.Empty;
        foreach (var constraint in constraints)
        {
            if (constraint.Ban == Ban.Arrival && constraint.Times.Contains(mdd.Cost))
                return false;
            var own = constraint.Window(graph);
            window = new(Math.Min(window.First, own.First), Math.Max(window.Last, own.Last));
        }

        // Marks the nodes that allowed edges lead to, and keeps those edges.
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
        return reached[Mdd.End];
    }

    /// <summary>The paths that keep the constraints; null if there are none.</summary>
    public Mdd? Restrict(Mdd mdd, ReadOnlySpan<Constraint> constraints)
    {
        if (!Survives(mdd, constraints))
            return null;
        var leadsOn = Marks(mdd);
        leadsOn[Mdd.End] = true;
        bool grew;
        do
        {
            grew = false;
            for (var edge = edges.Count - 1; edge >= 0; edge--)
            {
                if (leadsOn[edges[edge].To] && !leadsOn[edges[edge].From])
                    leadsOn[edges[edge].From] = grew = true;
            }
        }
        while (graph.Shortest == 0 && grew);
        edges.RemoveAll(edge => !marks[edge.To]);
        return mdd with { Edges = [.. edges] };
    }

    /// <summary>The path whose conflicts with the traffic weigh least, by Dijkstra's search, deepest first.</summary>
    public Route Choose(int agent, Mdd mdd, Traffic traffic)
    {
        var isSettled = Marks(mdd);
        var (firstEdges, cameBy) = (mdd.FirstEdges(), new int[mdd.NodeCount]);

        // An edge is queued unweighed, and weighed only if it comes up; then it is queued again, complemented.
        open.Clear();
        var (node, weight) = (mdd.Origin, 0L);
        while (node != Mdd.End)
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
                if (entry >= 0 && traffic.Weigh(agent, mdd.Edges[edge].Act) is > 0 and var more)
                {
                    open.Enqueue(~edge, rank with { Estimate = rank.Estimate + more });
                    continue;
                }

                (node, weight) = (mdd.Edges[edge].To, rank.Estimate);
                cameBy[node] = edge;
            }
        }

        moves.Clear();
        for (; node != mdd.Origin; node = mdd.Edges[cameBy[node]].From)
            moves.Add(mdd.Edges[cameBy[node]].Move);
        moves.Reverse();
        return new(graph, problem.Starts[agent], CollectionsMarshal.AsSpan(moves), problem.Rules.AtGoal);
    }

    private static Mdd Only(Route route)
    {
        var acts = Array.FindAll(route.Acts, act => !act.Parks);
        return new([.. acts.Select((act, step) => new MddEdge(act.Start, act.Move, step + 1, (step + 2) % (acts.Length + 1)))], acts.Length + 1, 1, route.Cost, IsComplete: false);
    }

    private bool Forbids(ReadOnlySpan<Constraint> constraints, in Act act)
    {
        foreach (ref readonly var constraint in constraints)
        {
            if (constraint.Forbids(act, hazards))
                return true;
        }

        return false;
    }

    private Span<bool> Marks(Mdd mdd)
    {
        if (marks.Length < mdd.NodeCount)
            marks = new bool[2 * mdd.NodeCount];
        Array.Clear(marks, 0, mdd.NodeCount);
        return marks;
    }
}
