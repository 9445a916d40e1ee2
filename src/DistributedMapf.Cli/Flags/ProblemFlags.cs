using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>The files and rules that make a problem.</summary>
internal sealed class ProblemFlags(Command command, string defaultCount = "all", string defaultRotations = "allow")
{
    private readonly Argument<string> map = command.WithArgument("MAP", "A MovingAI map.");
    private readonly Argument<string> agents = command.WithArgument("AGENTS", "A MovingAI scenario; left out where the map file holds the agents.", optional: true);
    private readonly Flag count = command.With(new Flag("-k", "N", $"Take the first N agents (default: {defaultCount})."));
    private readonly Choice atGoal = command.With(new Choice("--at-goal", typeof(AtGoal), "What an agent does once it has arrived (default: stay)."));
    private readonly Choice rotations = command.With(new Choice("--rotations", typeof(Rotations), $"Whether a ring of agents may step at once, which real robots cannot (default: {defaultRotations})."));

    public int? Count(ParseResult parsed) => count.Int(parsed);

    public string MapName(ParseResult parsed) => Path.GetFileNameWithoutExtension(parsed.GetRequiredValue(map));

    public Rules RulesOr(Rules usual, ParseResult parsed) => new((AtGoal?)atGoal.Value(parsed) ?? usual.AtGoal, (Rotations?)rotations.Value(parsed) ?? usual.Rotations);

    public Problem Read(ParseResult parsed, int? agentCount, Rules rules) => ProblemFile.Read(parsed.GetRequiredValue(map), parsed.GetValue(agents), agentCount, rules);
}
