using DistributedMapf.Space;

namespace DistributedMapf.Delivery;

/// <summary>All that stays fixed while a job runs, whatever the fleet size and alpha, in numbers. Immutable.</summary>
internal sealed class DeliveryModel
{
    public DeliveryModel(DeliveryProblem problem, DeliveryOptions options)
    {
        Options = options;
        Graph = new(problem.Site, options.Durations);
        Tasks = new(problem);
        Beta = SiteGraph.Scale.ToTicks(options.Beta);
        Delta = SiteGraph.Scale.ToTicks(options.Delta);
        Headway = SiteGraph.Scale.ToTicks(options.Clearance);
        ParkingNodes = [.. problem.Site.Parking];
        if (options.Seed != 0)
            new SeededRandom((ulong)options.Seed).Shuffle(ParkingNodes.AsSpan());
    }

    public DeliveryOptions Options { get; }

    public SiteGraph Graph { get; }

    public TaskIndex Tasks { get; }

    /// <summary>Each agent's parking node. A smaller fleet is the first agents of a larger one.</summary>
    public int[] ParkingNodes { get; }

    /// <summary><see cref="DeliveryOptions.Beta"/>, in the unit of <see cref="Lane.Length"/>.</summary>
    public long Beta { get; }

    /// <summary><see cref="DeliveryOptions.Delta"/>, in ticks.</summary>
    public long Delta { get; }

    /// <summary><see cref="DeliveryOptions.Clearance"/>, in ticks.</summary>
    public long Headway { get; }

    /// <summary>An agent starts on its parking node, facing as the node says, or else along its first lane.</summary>
    public Pose StartOf(int agent)
    {
        var node = ParkingNodes[agent];
        var facing = Graph.Lanes.FacingAt(node);
        if (facing == Facing.Any)
            facing = Graph.Lanes.LanesFrom(node) is [var first, ..] ? first.Heading : Facing.FromDegrees(0);
        return new(node, facing, Since: 0);
    }

    /// <summary>The endpoint that an agent with this task needs next.</summary>
    public int EndpointOf(int task, bool isLoaded) => isLoaded ? Tasks.Deliveries[task] : Tasks.Pickups[task];
}
