namespace DistributedMapf.Space;

/// <summary>
/// Where robots of one kind can drive, and how long it takes. Immutable; a <see cref="LaneGraphBuilder"/> makes it.
/// <para>
/// A robot is always on one resource: a node or a lane. Node n is resource n, and the lanes' resources follow. Two
/// robots may not hold one resource at once, nor two resources that conflict.
/// </para>
/// </summary>
internal sealed class LaneGraph
{
    private readonly int[] offsets;
    private readonly Lane[] lanes;
    private readonly double?[] facings;
    private readonly Adjacency conflicts;
    private readonly double ticksPerThousandth;

    /// <param name="scale">The length of a tick.</param>
    /// <param name="kinematics">How the robots move.</param>
    /// <param name="offsets">Node n's lanes are those from <c>offsets[n]</c> up to <c>offsets[n + 1]</c>.</param>
    /// <param name="lanes">Sorted by the node that they leave.</param>
    /// <param name="isTerminal">See <see cref="IsTerminal"/>.</param>
    /// <param name="facings">For each node, the degrees at which a robot is to face there, if any.</param>
    /// <param name="conflicts">For each resource, the others that it conflicts with.</param>
    public LaneGraph(
        TimeScale scale,
        Kinematics kinematics,
        int[] offsets,
        Lane[] lanes,
        bool[] isTerminal,
        double?[] facings,
        Adjacency conflicts)
    {
        Kinematics = kinematics;
        IsTerminal = isTerminal;
        this.offsets = offsets;
        this.lanes = lanes;
        this.facings = facings;
        this.conflicts = conflicts;
        ticksPerThousandth = scale.ToTicks(kinematics.QuarterTurn) / (90.0 * Facing.PerDegree);
    }

    public Kinematics Kinematics { get; }

    public int NodeCount => IsTerminal.Length;

    public int ResourceCount => conflicts.Offsets.Length - 1;

    /// <summary>For each node, whether paths may only start or end there, and never pass through.</summary>
    public bool[] IsTerminal { get; }

    /// <summary>The lanes seen from the nodes that they enter, with their lengths as costs.</summary>
    public InboundArcs Inbound => field ??= Reverse();

    /// <summary>In the order in which they were added.</summary>
    public ReadOnlySpan<Lane> LanesFrom(int node) => new(lanes, offsets[node], offsets[node + 1] - offsets[node]);

    /// <exception cref="ArgumentException">No lane leads from the one to the other.</exception>
    public ref readonly Lane LaneBetween(int from, int to)
    {
        foreach (ref readonly var lane in LanesFrom(from))
        {
            if (lane.To == to)
                return ref lane;
        }

        throw new ArgumentException($"no lane leads from node {from} to node {to}", nameof(to));
    }

    /// <summary>The other resources that no other robot may hold while one holds this.</summary>
    public ReadOnlySpan<int> ConflictsOf(int resource) => conflicts[resource];

    /// <summary>The facing that a node asks for, or <see cref="Facing.Any"/>.</summary>
    public Facing FacingAt(int node)
    {
        if (facings[node] is not { } degrees)
            return Facing.Any;
        var rounded = Facing.FromDegrees(degrees);
        return ToDegrees(rounded) == degrees ? rounded : Facing.OfNode(node);
    }

    public double ToDegrees(Facing facing) =>
        facing.IsAngle ? (double)facing.Code / Facing.PerDegree : facings[facing.Node] ?? 0;

    /// <summary>The ticks that it takes to turn the shorter way round.</summary>
    public long TurnTime(Facing from, Facing to)
    {
        if (from.Code == to.Code || to.Code == Facing.Any.Code)
            return 0;
        var thousandths = from.IsAngle && to.IsAngle
            ? Math.Abs(from.Code - to.Code)
            : Math.Abs(ToDegrees(from) - ToDegrees(to)) % 360 * Facing.PerDegree;
        var shorter = Math.Min(thousandths, Facing.FullTurn - thousandths);
        return (long)Math.Round(shorter * ticksPerThousandth);
    }

    private InboundArcs Reverse()
    {
        var inboundOffsets = new int[NodeCount + 1];
        foreach (var lane in lanes)
            inboundOffsets[lane.To + 1]++;
        for (var node = 0; node < NodeCount; node++)
            inboundOffsets[node + 1] += inboundOffsets[node];

        // Each lane is a shape of its own.
        var arcs = new Arc[lanes.Length];
        var nextSlot = inboundOffsets[..NodeCount];
        for (var from = 0; from < NodeCount; from++)
        {
            for (var lane = offsets[from]; lane < offsets[from + 1]; lane++)
            {
                var to = lanes[lane].To;
                arcs[nextSlot[to]] = new(from, lane);
                nextSlot[to]++;
            }
        }

        var lengths = Array.ConvertAll(lanes, lane => lane.Length);
        return new(inboundOffsets, arcs, lengths, beginsWithWait: false);
    }
}
