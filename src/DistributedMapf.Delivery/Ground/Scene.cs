namespace DistributedMapf.Delivery;

/// <summary>All that stays fixed while a job runs, whatever the fleet size and alpha. Immutable.</summary>
internal sealed class Scene
{
    public Scene(DeliveryProblem problem, DeliveryOptions options)
    {
        (Options, Layout, Tasks) = (options, new(problem.Site, options.Durations), new(problem));
        (Beta, Delta, Clearance) = (Ticks.Of(options.Beta), Ticks.Of(options.Delta), Ticks.Of(options.Clearance));
        Homes = [.. problem.Site.Parking];
        if (options.Seed != 0)
            new SeededRandom((ulong)options.Seed).Shuffle(Homes.AsSpan());
    }

    public DeliveryOptions Options { get; }

    public Layout Layout { get; }

    public TaskBook Tasks { get; }

    /// <summary>Each agent's parking node. A smaller fleet is the first agents of a larger one.</summary>
    public int[] Homes { get; }

    public long Beta { get; }

    public long Delta { get; }

    public long Clearance { get; }

    public Pose StartOf(int agent)
    {
        var (home, facing) = (Homes[agent], Layout.FacingAt(Homes[agent]));
        return new(home, facing != Layout.AnyFacing ? facing : Layout.ArcsOf(home) is [var first, ..] ? first.Heading : 0, 0);
    }

    /// <summary>The endpoint that an agent with this task needs next.</summary>
    public int EndpointOf(int task, bool loaded) => loaded ? Tasks.Deliveries[task] : Tasks.Pickups[task];
}
