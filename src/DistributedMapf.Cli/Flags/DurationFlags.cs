using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>A flag for each of <see cref="Durations"/>.</summary>
internal sealed class DurationFlags(Command command, string? defaults = null)
{
    private static readonly Durations Defaults = new();

    private readonly Flag move = command.With(
        new Flag(
            "--move-time", "T", $"The time to drive one unit of length (default: {defaults ?? $"{Defaults.Move}"})."));
    private readonly Flag rotate = command.With(
        new Flag(
            "--rotate-time", "T", $"The time to turn by 90 degrees (default: {defaults ?? $"{Defaults.Rotate}"})."));
    private readonly Flag load = command.With(
        new Flag("--load-time", "T", $"The time to load (default: {defaults ?? $"{Defaults.Load}"})."));
    private readonly Flag unload = command.With(
        new Flag("--unload-time", "T", $"The time to unload (default: {defaults ?? $"{Defaults.Unload}"})."));

    public Option[] All => [move, rotate, load, unload];

    public Durations Over(Durations usual, ParseResult parsed) => new()
    {
        Move = move.Number(parsed) ?? usual.Move,
        Rotate = rotate.Number(parsed) ?? usual.Rotate,
        Load = load.Number(parsed) ?? usual.Load,
        Unload = unload.Number(parsed) ?? usual.Unload,
    };
}
