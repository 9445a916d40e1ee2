using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>A flag for each of <see cref="DeliveryOptions"/>.</summary>
internal sealed class DeliveryFlags(Command command)
{
    private static readonly DeliveryOptions Defaults = new();

    private readonly Series agents = command.With(new Series(
        "--agents",
        "N",
        "The number of agents. Several, as 4,8,12 or 2..30 or 2..30:2 or auto, "
        + "are tried to find how many are worth having.")
    { Required = true });
    private readonly Flag tolerance = command.With(
        new Flag(
            "--fleet-tolerance",
            "F",
            $"Choose the smallest fleet whose makespan is at most this share above the shortest (default: "
            + $"{Defaults.FleetTolerance})."));
    private readonly Choice method = command.With(
        new Choice(
            "--method",
            typeof(DeliveryMethod),
            "sbda queues agents on standby nodes; hte, the baseline, "
            + "keeps each endpoint to one task at a time (default: sbda)."));
    private readonly Series alpha = command.With(
        new Series(
            "--alpha",
            "A",
            $"How far from an endpoint its standby nodes may lie. Several values, or auto, "
            + $"are tried to find the best (default: {Defaults.Alphas[0]})."));
    private readonly Flag beta = command.With(
        new Flag(
            "--beta",
            "B",
            $"Within this distance of an open endpoint, an agent need not give way to its queue (default: "
            + $"{Defaults.Beta})."));
    private readonly Flag delta = command.With(
        new Flag(
            "--delta",
            "T",
            $"A standby node can be reserved once others will have passed it within this time (default: "
            + $"{Defaults.Delta})."));
    private readonly Choice crowding = command.With(
        Check("--crowding-check", "Parked agents take no task while an agent waits far from its endpoint"));
    private readonly Choice pickup = command.With(
        Check("--pickup-check", "Take a task only if its pickup is open or has a standby node left"));
    private readonly Choice delivery = command.With(
        Check(
            "--delivery-check",
            "Take a task only if its delivery has a standby node left for each agent bound there"));
    private readonly DurationFlags durations = new(command);
    private readonly Flag clearance = command.With(
        new Flag(
            "--clearance",
            "T",
            $"The least time from one agent leaving a node to the next arriving (default: {Defaults.Clearance})."));

    public DeliveryOptions Read(ParseResult parsed, ComputeFlags compute) => new()
    {
        TimeLimit = compute.TimeLimit(parsed),
        Seed = compute.Seed(parsed),
        Workers = compute.Workers(parsed),
        FleetSizes = agents.Ints(parsed) ?? Defaults.FleetSizes,
        FleetTolerance = tolerance.Number(parsed) ?? Defaults.FleetTolerance,
        Method = (DeliveryMethod?)method.Value(parsed) ?? Defaults.Method,
        Alphas = alpha.Numbers(parsed) ?? Defaults.Alphas,
        Beta = beta.Number(parsed) ?? Defaults.Beta,
        Delta = delta.Number(parsed) ?? Defaults.Delta,
        CrowdingCheck = crowding.Value(parsed) is not OnOff.Off,
        PickupCheck = pickup.Value(parsed) is not OnOff.Off,
        DeliveryCheck = delivery.Value(parsed) is not OnOff.Off,
        Durations = durations.Over(Defaults.Durations, parsed),
        Clearance = clearance.Number(parsed) ?? Defaults.Clearance,
    };

    private static Choice Check(string name, string description) =>
        new(name, typeof(OnOff), $"{description} (default: on).");
}
