namespace DistributedMapf.Space;

/// <summary>A place where a robot can stop and turn.</summary>
/// <param name="Position">X runs east and Y south.</param>
/// <param name="IsTerminal">Whether paths may only start or end there.</param>
/// <param name="Degrees">The way that a robot is to face there, if any, clockwise from north.</param>
internal readonly record struct LaneNode(Point Position, bool IsTerminal = false, double? Degrees = null);

/// <summary>
/// Collects the lanes and conflicts between given nodes, and measures each lane. At most one lane may lead from one
/// node to another.
/// </summary>
internal sealed class LaneGraphBuilder(TimeScale scale, Kinematics kinematics, LaneNode[] nodes)
{
    private readonly List<(int From, Lane Lane)> lanes = [];
    private readonly List<(int, int)> conflicts = [];
    private int resourceCount = nodes.Length;

    /// <summary>Adds a one-way lane, and gives its resource.</summary>
    /// <param name="from">The node that it leaves.</param>
    /// <param name="to">The node that it enters.</param>
    /// <param name="slowdown">How many times as long it takes as at full speed, at least 1.</param>
    public int AddLane(int from, int to, double slowdown = 1)
    {
        // Searches estimate the time that is left at full speed, so a faster lane would cost them their optimality.
        ArgumentOutOfRangeException.ThrowIfLessThan(slowdown, 1);
        var east = nodes[to].Position.X - nodes[from].Position.X;
        var south = nodes[to].Position.Y - nodes[from].Position.Y;
        var length = Math.Sqrt((east * east) + (south * south));
        var lane = new Lane(
            to,
            Resource: resourceCount,
            Heading: Facing.FromDegrees(double.RadiansToDegrees(Math.Atan2(east, -south))),
            Length: Math.Max(1, scale.ToTicks(length)),
            Duration: Math.Max(1, scale.ToTicks(length * kinematics.Pace * slowdown)));
        lanes.Add((from, lane));
        resourceCount++;
        return lane.Resource;
    }

    /// <summary>Adds a lane in each direction, and gives the one resource that they share.</summary>
    public int AddTwoWayLane(int one, int other, double slowdown = 1)
    {
        var resource = AddLane(one, other, slowdown);
        var forward = lanes[^1].Lane;
        lanes.Add((other, forward with { To = one, Heading = forward.Heading.Opposite }));
        return resource;
    }

    /// <summary>Keeps two robots from holding these resources at once, as where two lanes cross with no node.</summary>
    public void AddConflict(int resource, int other)
    {
        conflicts.Add((resource, other));
        conflicts.Add((other, resource));
    }

    public LaneGraph Build()
    {
        var offsets = new int[nodes.Length + 1];
        foreach (var (from, _) in lanes)
            offsets[from + 1]++;
        for (var node = 0; node < nodes.Length; node++)
            offsets[node + 1] += offsets[node];

        var sorted = new Lane[lanes.Count];
        var nextSlot = offsets[..nodes.Length];
        foreach (var (from, lane) in lanes)
        {
            sorted[nextSlot[from]] = lane;
            nextSlot[from]++;
        }

        var isTerminal = Array.ConvertAll(nodes, node => node.IsTerminal);
        var facings = Array.ConvertAll(nodes, node => node.Degrees);
        var conflictLists = conflicts.Count == 0
            ? new Adjacency(new int[resourceCount + 1], [])
            : Adjacency.Of(resourceCount, conflicts);
        return new(scale, kinematics, offsets, sorted, isTerminal, facings, conflictLists);
    }
}
