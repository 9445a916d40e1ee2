using System.CommandLine;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

/// <summary>The files and rules that make a problem.</summary>
internal sealed class ProblemFlags(Command command, string defaultCount = "all")
{
    private readonly Argument<string> map =
        command.WithArgument(
            "MAP",
            "A map: a grid of . and # or of 0 and 1, MovingAI, CBSH2-RTC, libMultiRobotPlanning YAML, XML or GraphML.");
    private readonly Argument<string> agents =
        command.WithArgument(
            "AGENTS",
            "Its agents: a table (CSV or .xlsx) of names, starts and goals, JSON, or any of those formats; "
            + "left out where the map file holds the agents.",
            optional: true);
    private readonly Flag count = command.With(
        new Flag("-k", "N", $"Take the first N agents (default: {defaultCount})."));
    private readonly Choice atGoal = command.With(
        new Choice("--at-goal", typeof(AtGoal), "What an agent does once it has arrived (default: stay)."));
    private readonly Choice rotations =
        command.With(
            new Choice(
                "--rotations",
                typeof(Rotations),
                "Whether a ring of agents may step at once, which real robots cannot (default: allow)."));
    private readonly Flag moves = command.With(
        new Flag("--moves", "4|8|16|32", "Continuous time: how many moves lead from a grid cell (default: 4)."));
    private readonly Flag radius = command.With(
        new Flag("--radius", "R", "Continuous time: the radius of the agents (default: sqrt(2)/4)."));
    private readonly Flag wait = command.With(
        new Flag("--wait", "T", "Continuous time: how long one wait takes (default: 1)."));

    /// <summary>
    /// Hides the flags that <c>run</c> refuses from its help. They still parse, so that the error can say why.
    /// </summary>
    public void HideRules()
    {
        foreach (var flag in (Flag[])[atGoal, rotations, moves, radius, wait])
            flag.Hidden = true;
    }

    public int? Count(ParseResult parsed) => count.Int(parsed);

    public string MapName(ParseResult parsed) => Path.GetFileNameWithoutExtension(parsed.GetRequiredValue(map));

    /// <summary>The rules that the flags give, and the defaults for the rest.</summary>
    public Rules RulesOr(Rules defaults, ParseResult parsed) => new(
        (AtGoal?)atGoal.Value(parsed) ?? defaults.AtGoal,
        (Rotations?)rotations.Value(parsed) ?? defaults.Rotations,
        MotionOr(new(), parsed) ?? defaults.Motion);

    /// <summary>The rules to judge a plan by. What no flag gives is taken from the plan.</summary>
    public Rules RulesFor(Plan plan, ParseResult parsed)
    {
        var motion = plan.Radius is { } planned ? new Motion { Moves = 32, Radius = planned } : new();
        return RulesOr(new(plan.AtGoal), parsed) with { Motion = MotionOr(motion, parsed) };
    }

    public Problem Read(ParseResult parsed, int? agentCount, Rules rules)
    {
        var problem = ProblemFile.Read(parsed.GetRequiredValue(map), parsed.GetValue(agents), agentCount, rules);
        Warnings.Say(problem.Warnings);
        return problem;
    }

    /// <summary>The map and its agents, for a command that learns their number and rules from a plan.</summary>
    public ProblemSource Source(ParseResult parsed) =>
        ProblemSource.Read(parsed.GetRequiredValue(map), parsed.GetValue(agents));

    public PlanSources Files(ParseResult parsed) => new(parsed.GetRequiredValue(map), parsed.GetValue(agents));

    /// <summary>Null unless a flag asks for continuous time.</summary>
    private Motion? MotionOr(Motion defaults, ParseResult parsed)
    {
        if ((moves.Text(parsed) ?? radius.Text(parsed) ?? wait.Text(parsed)) is null)
            return null;
        return new()
        {
            Moves = moves.Int(parsed) ?? defaults.Moves,
            Radius = radius.Number(parsed) ?? defaults.Radius,
            Wait = wait.Number(parsed) ?? defaults.Wait,
        };
    }
}
