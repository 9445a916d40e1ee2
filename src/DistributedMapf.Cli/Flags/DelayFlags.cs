using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>A flag for each of <see cref="DelayModel"/>.</summary>
internal sealed class DelayFlags(Command command)
{
    public const string Heading = "Delays";

    private static readonly DelayModel Defaults = new();

    private readonly Flag share = command.With(
        new Flag("--delay-share", "F", $"The share of agents that can be delayed (default: {Defaults.Share})."));
    private readonly Flag chance = command.With(
        new Flag(
            "--delay-chance", "F", $"The chance that such an agent stops, at each step (default: {Defaults.Chance})."));
    private readonly Flag steps = command.With(
        new Flag("--delay-steps", "N", $"How many steps a stop lasts (default: {Defaults.Steps})."));

    /// <summary>The first of them that is given; null if none is.</summary>
    public Flag? FirstGiven(ParseResult parsed) =>
        new[] { share, chance, steps }.FirstOrDefault(flag => flag.Text(parsed) is not null);

    public DelayModel Read(ParseResult parsed) => new()
    {
        Share = share.Number(parsed) ?? Defaults.Share,
        Chance = chance.Number(parsed) ?? Defaults.Chance,
        Steps = steps.Int(parsed) ?? Defaults.Steps,
    };
}
