using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>A flag for each of <see cref="SolveOptions"/> and <see cref="Reasoning"/>.</summary>
internal sealed class SolveFlags(Command command)
{
    public const string Heading = "Planning";
    public const string TuningHeading = "Tuning the search (these change its speed, never the least cost)";

    private static readonly Reasoning Defaults = new();

    private readonly Choice solver =
        command.With(
            new Choice(
                "--solver",
                typeof(Solver),
                "auto (the default) proves a plan optimal if it can, and improves it otherwise; "
                + "bounded proves it within --bound; anytime only improves; greedy ends with its first plan."));
    private readonly Flag bound = command.With(
        new Flag("--bound", "W", "For bounded: how many times the optimum the plan may cost (default: 1.2)."));
    private readonly Choice constraints = command.With(
        new Choice(
            "--constraints",
            typeof(DiscConstraints),
            "Continuous time: how a collision is split (default: tma; for greedy, tcp). "
            + "tcc and tcp are for the greedy search."));
    private readonly Flag memory = command.With(
        new Flag(
            "--memory-limit",
            "SIZE",
            "Stop with the best bound once the search holds this much, as 500M or 2G (default: half of the memory)."));
    private readonly Choice heuristic = command.With(
        Technique("--heuristic", Defaults.Heuristic, "The lower bound that guides the search"));
    private readonly Choice rectangles = command.With(
        Technique("--rectangles", Defaults.Rectangles, "How agents that cross in open space are split"));
    private readonly Choice corridors = command.With(
        Technique("--corridors", Defaults.Corridors, "How agents that meet in a narrow passage are split"));
    private readonly Choice conflictOrder = command.With(
        Technique("--conflict-order", Defaults.ConflictOrder, "Which conflict is split first"));
    private readonly Choice targets = command.With(
        Toggle("--targets", Defaults.Targets, "Split a conflict at a parked agent's goal by its arrival time"));
    private readonly Choice bypass = command.With(
        Toggle("--bypass", Defaults.Bypass, "Adopt an equally short path with fewer conflicts instead of splitting"));
    private readonly Choice mutex = command.With(
        Toggle("--mutex", Defaults.Mutex, "Try mutex propagation on conflicts that nothing else explains"));
    private readonly Choice independence = command.With(
        Toggle("--independence", Defaults.Independence, "Solve groups that do not hinder each other apart"));
    private readonly Choice jointSearch = command.With(
        Toggle(
            "--joint-search",
            Defaults.JointSearch,
            "Settle small, tightly coupled groups by searching their joint states"));
    private readonly Choice disjoint = command.With(
        Toggle("--disjoint", Defaults.Disjoint, "Continuous time: make the two sides of a split share no plan"));

    /// <summary>The flags that few users need.</summary>
    public Option[] Tuning =>
        [heuristic, rectangles, corridors, conflictOrder, targets, bypass, mutex, independence, jointSearch, disjoint];

    /// <summary>Takes the flags for discs from the help of a command that plans in discrete time alone.</summary>
    public void HideContinuous()
    {
        constraints.Hidden = true;
        disjoint.Hidden = true;
    }

    public SolveOptions Read(ParseResult parsed, ComputeFlags compute) => new()
    {
        TimeLimit = compute.TimeLimit(parsed),
        Seed = compute.Seed(parsed),
        Workers = compute.Workers(parsed),
        Solver = (Solver?)solver.Value(parsed) ?? (bound.Text(parsed) is null ? Solver.Auto : Solver.Bounded),
        Bound = bound.Number(parsed) ?? new SolveOptions().Bound,
        Constraints = (DiscConstraints?)constraints.Value(parsed),
        MemoryLimit = memory.Bytes(parsed),
        Reasoning = new()
        {
            Heuristic = (Heuristic?)heuristic.Value(parsed) ?? Defaults.Heuristic,
            Rectangles = (RectangleReasoning?)rectangles.Value(parsed) ?? Defaults.Rectangles,
            Corridors = (CorridorReasoning?)corridors.Value(parsed) ?? Defaults.Corridors,
            ConflictOrder = (ConflictOrder?)conflictOrder.Value(parsed) ?? Defaults.ConflictOrder,
            Targets = IsOn(targets, parsed) ?? Defaults.Targets,
            Bypass = IsOn(bypass, parsed) ?? Defaults.Bypass,
            Mutex = IsOn(mutex, parsed) ?? Defaults.Mutex,
            Independence = IsOn(independence, parsed) ?? Defaults.Independence,
            JointSearch = IsOn(jointSearch, parsed) ?? Defaults.JointSearch,
            Disjoint = IsOn(disjoint, parsed) ?? Defaults.Disjoint,
        },
    };

    private static Choice Technique(string name, Enum defaultValue, string description) =>
        new(name, defaultValue.GetType(), $"{description} (default: {Choice.WordFor(defaultValue.ToString())}).");

    private static Choice Toggle(string name, bool isOnByDefault, string description) =>
        Technique(name, isOnByDefault ? OnOff.On : OnOff.Off, description);

    private static bool? IsOn(Choice toggle, ParseResult parsed) =>
        toggle.Value(parsed) is OnOff value ? value == OnOff.On : null;
}
