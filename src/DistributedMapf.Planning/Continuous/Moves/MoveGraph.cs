using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// All that a disc can do on a map. The moves that leave vertex v are numbered from <c>Offsets[v]</c>, and the first of
/// them is the wait there. The moves that enter v are listed likewise. A move's shape is its direction on a
/// grid, and its own on a roadmap; shape 0 is the wait. Immutable.
/// It is not a <see cref="LaneGraph"/>, as a grid of a million cells has up to 33 moves for each, and these take a
/// quarter of the memory of lanes.
/// </summary>
internal sealed class MoveGraph
{
    private const int BytesPerMove = 16;

    public MoveGraph(Map map, Motion motion, WorkMeter meter)
    {
        IsGrid = map.IsGrid;
        CollisionDistance = (2 * motion.Radius) - (Motion.Tolerance / 2);
        Points = new Point[map.PlaceCount];
        for (var vertex = 0; vertex < Points.Length; vertex++)
            Points[vertex] = map.PositionOf(vertex);
        Offsets = new int[Points.Length + 1];
        (Arcs, Durations) = IsGrid ? LinkGrid(map, motion, meter) : LinkRoadmap(map);
        Wait = MoveGraph.Scale.ToTicks(motion.Wait);
        Durations[0] = Wait;
        Sources = new int[Arcs.Length];
        for (var vertex = 0; vertex < Points.Length; vertex++)
            Sources.AsSpan(Offsets[vertex]..Offsets[vertex + 1]).Fill(vertex);
        (InOffsets, InArcs, InMoves) = IsGrid ? (Offsets, Arcs, OppositeMoves(meter)) : Reverse();
        Inbound = new(InOffsets, InArcs, Durations, beginsWithWait: true);
        var moveDurations = Durations[1..];
        Shortest = moveDurations.Length > 0 ? moveDurations.Min() : Wait;
        Longest = moveDurations.Length > 0 ? moveDurations.Max() : Wait;
        UsualLength = moveDurations.DefaultIfEmpty().Average(duration => Scale.ToUnits(duration));
        Squares = new(this);
    }

    /// <summary>The scale of all times in continuous planning. Checkpoints depend on it.</summary>
    public static TimeScale Scale => TimeScale.Fine;

    public bool IsGrid { get; }

    /// <summary>Two agents collide if their centres are nearer than this.</summary>
    public double CollisionDistance { get; }

    public Point[] Points { get; }

    public int[] Offsets { get; }

    /// <summary>Where each move leads.</summary>
    public Arc[] Arcs { get; }

    /// <summary>The vertex that each move leaves.</summary>
    public int[] Sources { get; }

    /// <summary>By shape.</summary>
    public long[] Durations { get; }

    public int[] InOffsets { get; }

    /// <summary>Where each entering move comes from; its shape is good for its duration only.</summary>
    public Arc[] InArcs { get; }

    /// <summary>The number of each entering move.</summary>
    public int[] InMoves { get; }

    /// <summary>The entering moves with their durations, for the distances to a goal.</summary>
    public InboundArcs Inbound { get; }

    /// <summary>The duration of a wait.</summary>
    public long Wait { get; }

    /// <summary>The least duration of a move other than a wait: 0 if an edge joins two vertices at one point.</summary>
    public long Shortest { get; }

    public long Longest { get; }

    /// <summary>The mean length of the shapes other than the wait, in units.</summary>
    public double UsualLength { get; }

    public SpatialIndex Squares { get; }

    public long DurationOf(int move) => Durations[Arcs[move].Shape];

    public int WaitAt(int vertex) => Offsets[vertex];

    public bool IsWait(int move) => Arcs[move].Shape == 0;

    public int MoveBetween(int from, int to)
    {
        var move = Offsets[from];
        while (Arcs[move].Vertex != to)
            move++;
        return move;
    }

    public Sweep SweepOf(int move) =>
        Sweep.Between(Points[Sources[move]], Points[Arcs[move].Vertex], MoveGraph.Scale.ToUnits(DurationOf(move)));

    private (Arc[] Arcs, long[] Durations) LinkGrid(Map grid, Motion motion, WorkMeter meter)
    {
        var shapes = GridShape.AllOf(motion);
        var bytes = (long)BytesPerMove * shapes.Length * Points.Length;
        meter.CheckAllocation(bytes);
        meter.Charge(bytes);
        var fits = new bool[Points.Length];
        for (var vertex = 0; vertex < Points.Length; vertex++)
        {
            meter.Spend(1);
            fits[vertex] = shapes[0].IsClear(grid, (int)Points[vertex].X, (int)Points[vertex].Y);
        }

        var arcs = new Arc[shapes.Length * Points.Length];
        var count = 0;
        for (var vertex = 0; vertex < Points.Length; vertex++)
        {
            meter.Spend(1);
            var x = (int)Points[vertex].X;
            var y = (int)Points[vertex].Y;
            arcs[count++] = new(vertex, 0);
            for (var shape = 1; shape < shapes.Length && fits[vertex]; shape++)
            {
                var target = grid.VertexAt(x + shapes[shape].Across, y + shapes[shape].Down);
                if (target >= 0 && fits[target] && shapes[shape].IsClear(grid, x, y))
                    arcs[count++] = new(target, shape);
            }

            Offsets[vertex + 1] = count;
        }

        return (
            arcs[..count],
            Array.ConvertAll(shapes, shape => MoveGraph.Scale.ToTicks(double.Hypot(shape.Across, shape.Down))));
    }

    private (Arc[] Arcs, long[] Durations) LinkRoadmap(Map roadmap)
    {
        List<Arc> arcs = [];
        List<long> durations = [0];
        for (var vertex = 0; vertex < Points.Length; vertex++)
        {
            arcs.Add(new(vertex, 0));
            foreach (var target in roadmap.Successors[vertex])
            {
                arcs.Add(new(target, durations.Count));
                durations.Add(MoveGraph.Scale.ToTicks(Points[vertex].DistanceTo(Points[target])));
            }

            Offsets[vertex + 1] = arcs.Count;
        }

        return ([.. arcs], [.. durations]);
    }

    /// <summary>Every move across a grid can be made backwards, so its arcs serve both ways.</summary>
    private int[] OppositeMoves(WorkMeter meter)
    {
        // Each vertex lists its moves by target, and this loop goes by source. So the k-th move that it finds into
        // a vertex is the opposite of the k-th move out of that vertex.
        var opposite = new int[Arcs.Length];
        var entered = new int[Points.Length];
        for (var vertex = 0; vertex < Points.Length; vertex++)
        {
            meter.Spend(1);
            opposite[WaitAt(vertex)] = WaitAt(vertex);
            for (var move = WaitAt(vertex) + 1; move < Offsets[vertex + 1]; move++)
            {
                var target = Arcs[move].Vertex;
                entered[target]++;
                opposite[move] = WaitAt(target) + entered[target];
            }
        }

        return opposite;
    }

    private (int[] Offsets, Arc[] Arcs, int[] Moves) Reverse()
    {
        // The moves are sorted by target, with the wait first.
        int[] moves =
        [
            .. Enumerable.Range(0, Arcs.Length).OrderBy(move => (2L * Arcs[move].Vertex) + Math.Sign(Arcs[move].Shape)),
        ];
        var offsets = new int[Offsets.Length];
        for (var index = 0; index < moves.Length; index++)
            offsets[Arcs[moves[index]].Vertex + 1] = index + 1;
        return (offsets, Array.ConvertAll(moves, move => new Arc(Sources[move], Arcs[move].Shape)), moves);
    }
}
