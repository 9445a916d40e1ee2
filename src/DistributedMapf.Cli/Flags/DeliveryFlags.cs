using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>A flag for each of <see cref="Durations"/>.</summary>
internal sealed class DurationFlags(Command command, string? defaults = null)
{
    private static readonly Durations Usual = new();

    private readonly Flag move = command.With(new Flag("--move-time", "T", $"The time to drive one unit of length (default: {defaults ?? $"{Usual.Move}"})."));
    private readonly Flag rotate = command.With(new Flag("--rotate-time", "T", $"The time to turn by 90 degrees (default: {defaults ?? $"{Usual.Rotate}"})."));
    private readonly Flag load = command.With(new Flag("--load-time", "T", $"The time to load (default: {defaults ?? $"{Usual.Load}"})."));
    private readonly Flag unload = command.With(new Flag("--unload-time", "T", $"The time to unload (default: {defaults ?? $"{Usual.Unload}"})."));

    public Option[] All => [move, rotate, load, unload];

    public Durations Over(Durations usual, ParseResult parsed) => new()
    {
        Move = move.Number(parsed) ?? usual.Move,
        Rotate = rotate.Number(parsed) ?? usual.Rotate,
        Load = load.Number(parsed) ?? usual.Load,
        Unload = unload.Number(parsed) ?? usual.Unload,
    };
}

/// <summary>A flag for each of <see cref="DeliveryOptions"/>.</summary>
internal sealed class DeliveryFlags(Command command)
{
    private static readonly DeliveryOptions Usual = new();

    private readonly Series agents = command.With(new Series("--agents", "N", "The number of agents. Several, as 4,8,12 or 2..30 or 2..30:2 or auto, are tried to find how many are worth having.") { Required = true });
    private readonly Flag tolerance = command.With(new Flag("--fleet-tolerance", "F", $"Choose the smallest fleet whose makespan is at most this share above the shortest (default: {Usual.FleetTolerance})."));
    private readonly Choice method = command.With(new Choice("--method", typeof(DeliveryMethod), "sbda queues agents on standby nodes; hte, the baseline, keeps each endpoint to one task at a time (default: sbda)."));
    private readonly Series alpha = command.With(new Series("--alpha", "A", $"How far from an endpoint its standby nodes may lie. Several values, or auto, are tried to find the best (default: {Usual.Alphas[0]})."));
    private readonly Flag beta = command.With(new Flag("--beta", "B", $"Within this distance of an open endpoint, an agent need not give way to its queue (default: {Usual.Beta})."));
    private readonly Flag delta = command.With(new Flag("--delta", "T", $"A standby node can be reserved once others will have passed it within this time (default: {Usual.Delta})."));
    private readonly Choice crowding = command.With(Check("--crowding-check", "Parked agents take no task while an agent waits far from its endpoint"));
    private readonly Choice pickup = command.With(Check("--pickup-check", "Take a task only if its pickup is open or has a standby node left"));
    private readonly Choice delivery = command.With(Check("--delivery-check", "Take a task only if its delivery has a standby node left for each agent bound there"));
    private readonly DurationFlags durations = new(command);
    private readonly Flag clearance = command.With(new Flag("--clearance", "T", $"The least time from one agent leaving a node to the next arriving (default: {Usual.Clearance})."));

    private enum Position
    {
        On,
        Off,
    }

    public DeliveryOptions Read(ParseResult parsed, ComputeFlags compute) => new()
    {
        TimeLimit = compute.TimeLimit(parsed),
        Seed = compute.Seed(parsed),
        Workers = compute.Workers(parsed),
        FleetSizes = agents.Ints(parsed) ?? Usual.FleetSizes,
        FleetTolerance = tolerance.Number(parsed) ?? Usual.FleetTolerance,
        Method = (DeliveryMethod?)method.Value(parsed) ?? Usual.Method,
        Alphas = alpha.Numbers(parsed) ?? Usual.Alphas,
        Beta = beta.Number(parsed) ?? Usual.Beta,
        Delta = delta.Number(parsed) ?? Usual.Delta,
        CrowdingCheck = crowding.Value(parsed) is not Position.Off,
        PickupCheck = pickup.Value(parsed) is not Position.Off,
        DeliveryCheck = delivery.Value(parsed) is not Position.Off,
        Durations = durations.Over(Usual.Durations, parsed),
        Clearance = clearance.Number(parsed) ?? Usual.Clearance,
    };

    private static Choice Check(string name, string description) => new(name, typeof(Position), $"{description} (default: on).");
}
