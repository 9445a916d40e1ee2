using System.CommandLine;
using System.Globalization;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

/// <summary>
/// The switch for new routes, and a flag for each of <see cref="ReplanOptions"/> that only they have.
/// </summary>
internal sealed class ReplanFlags(Command command)
{
    public const string Heading = "New routes";

    private static readonly ReplanOptions Defaults = new();

    private readonly Switch replan = command.With(
        new Switch(
            "--replan",
            $"Also give the robots new routes while they drive. It needs --map, and makes {Defaults.Seeds} runs "
            + "unless told otherwise."));
    private readonly Flag map = command.With(new InputFlag("--map", "MAP", "The map that the graph was planned on."));
    private readonly Flag trace = command.With(
        new OutputFlag("--trace", "PLAN", "Write the run as a plan file. It makes one run unless told otherwise."));
    private readonly Flag lookahead = command.With(
        new Flag("--lookahead", "N", $"How many places ahead a robot is cleared (default: {Defaults.Lookahead})."));
    private readonly Flag effort = command.With(
        new Flag("--effort", "F", $"How much to search in each step, as a multiple (default: {Defaults.Effort})."));
    private readonly Flag breakdowns = command.With(
        new Flag("--breakdown", "NAME@STEP,...", "Robots that stop for good, each from that step on."));

    /// <exception cref="InputException">A flag is given without the switch, or the switch without its map.</exception>
    public bool IsOn(ParseResult parsed)
    {
        if (replan.IsOn(parsed) && map.Text(parsed) is null)
            throw new InputException("--replan needs the map; add --map MAP");
        if (replan.IsOn(parsed))
            return true;
        Flag[] flags = [map, trace, lookahead, effort, breakdowns];
        if (flags.FirstOrDefault(flag => flag.Text(parsed) is not null) is { } given)
            throw new InputException($"{given.Name} is for runs with new routes; add --replan");
        return false;
    }

    public Map ReadMap(ParseResult parsed) => ProblemFile.ReadMap(map.Text(parsed) ?? "");

    public string? TracePath(ParseResult parsed) => trace.Text(parsed);

    /// <summary>The options, but for the breakdowns, which name the graph's agents.</summary>
    public ReplanOptions Read(ParseResult parsed, SimulationOptions simulation, bool hasSeeds)
    {
        var isTraced = TracePath(parsed) is not null;
        var usualSeeds = isTraced ? 1 : Defaults.Seeds;
        return new()
        {
            TimeLimit = simulation.TimeLimit,
            Seed = simulation.Seed,
            Workers = simulation.Workers,
            Seeds = hasSeeds ? simulation.Seeds : usualSeeds,
            Delays = simulation.Delays,
            Recorded = simulation.Recorded,
            Lookahead = lookahead.Int(parsed) ?? Defaults.Lookahead,
            Effort = effort.Number(parsed) ?? Defaults.Effort,
            Trace = isTraced,
        };
    }

    public Breakdown[] ReadBreakdowns(ParseResult parsed, ExecutionGraph graph)
    {
        var names = graph.Names.ToList();
        var texts = breakdowns.Text(parsed)?.Split(',', StringSplitOptions.TrimEntries) ?? [];
        return Array.ConvertAll(texts, text => ParseBreakdown(text, names));
    }

    private static Breakdown ParseBreakdown(string text, List<string> names)
    {
        var at = text.LastIndexOf('@');
        if (at < 0 || !int.TryParse(text.AsSpan(at + 1), CultureInfo.InvariantCulture, out var step))
            throw new InputException($"--breakdown takes a name and a step, as in 7@20, not {InputFile.Quote(text)}");
        var name = text[..at];
        if (!names.Contains(name))
            throw new InputException($"--breakdown names {InputFile.Quote(name)}, but the graph has no such agent");
        return new(names.IndexOf(name), step);
    }
}
