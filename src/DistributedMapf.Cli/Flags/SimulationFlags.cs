using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>A flag for each of <see cref="SimulationOptions"/>.</summary>
internal sealed class SimulationFlags(Command command)
{
    private static readonly SimulationOptions Defaults = new();

    private readonly Flag seeds = command.With(
        new Flag("--seeds", "N", $"How many runs to simulate, each with its own delays (default: {Defaults.Seeds})."));
    private readonly DelayFlags delays = new(command);

    public bool HasSeeds(ParseResult parsed) => seeds.Int(parsed) is not null;

    /// <summary>The first flag that is given of those that say how delays are drawn; null if none is.</summary>
    public Flag? FirstGiven(ParseResult parsed) => HasSeeds(parsed) ? seeds : delays.FirstGiven(parsed);

    public SimulationOptions Read(ParseResult parsed, ComputeFlags compute) => new()
    {
        TimeLimit = compute.TimeLimit(parsed),
        Seed = compute.Seed(parsed),
        Workers = compute.Workers(parsed),
        Seeds = seeds.Int(parsed) ?? Defaults.Seeds,
        Delays = delays.Read(parsed),
    };
}
