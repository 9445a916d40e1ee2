using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>A flag for each of <see cref="SimulationOptions"/>.</summary>
/// <param name="command">The command that gets them.</param>
/// <param name="takesDelayFile">Whether a file may give the delays in place of the seeds.</param>
internal sealed class SimulationFlags(Command command, bool takesDelayFile = true)
{
    private static readonly SimulationOptions Defaults = new();

    private readonly Flag seeds = command.With(
        new Flag("--seeds", "N", $"How many runs to simulate, each with its own delays (default: {Defaults.Seeds})."));
    private readonly DelayFlags delays = new(command);
    private readonly Flag? delayFile = takesDelayFile
        ? command.With(new InputFlag("--delays", "FILE", "Make one run, under the delays in this file."))
        : null;

    public bool HasSeeds(ParseResult parsed) => seeds.Int(parsed) is not null;

    public SimulationOptions Read(ParseResult parsed, ComputeFlags compute) => new()
    {
        TimeLimit = compute.TimeLimit(parsed),
        Seed = compute.Seed(parsed),
        Workers = compute.Workers(parsed),
        Seeds = seeds.Int(parsed) ?? Defaults.Seeds,
        Delays = delays.Read(parsed),
        Recorded = ReadDelayFile(parsed),
    };

    private RecordedDelays? ReadDelayFile(ParseResult parsed)
    {
        if (delayFile?.Text(parsed) is not { } path)
            return null;
        if ((HasSeeds(parsed) ? seeds : delays.FirstGiven(parsed)) is { } other)
            throw new InputException($"--delays gives one run's delays, so {other.Name} has no use; leave one out");
        return DelayFile.Read(path);
    }
}
