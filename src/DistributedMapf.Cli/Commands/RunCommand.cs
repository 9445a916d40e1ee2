using System.CommandLine;
using DistributedMapf.Contracts;

namespace DistributedMapf.Cli;

internal sealed class RunCommand : AnsweringVerb
{
    /// <summary>A thousand agents on a large warehouse still get all of the usual seeds.</summary>
    private const long UsualSimulatedMoves = 40_000_000;

    private const int UsualReplanSeeds = 4;

    /// <summary>Those thousand agents get two runs with new routes.</summary>
    private const long UsualReplannedMoves = 500_000;

    private readonly ProblemFlags input;
    private readonly Flag folder;
    private readonly ComputeFlags compute;
    private readonly SolveFlags search;
    private readonly GraphFlags graph;
    private readonly SimulationFlags simulation;
    private readonly Flag replanSeeds;

    public RunCommand()
        : base(
            "run",
            "Plan, build the BTPG, execute it on agent grains under delays, and measure what new routes gain. "
            + "Starts one embedded silo unless told where to run.")
    {
        input = new(this);
        input.HideRules();
        folder = this.With(new OutputFlag("--out", "DIR", "The folder for plan.json, graph.json and report.html.")
        {
            Files = path => path is null ? [] : PipelineFiles.In(path),
        });
        const string UsualLimit =
            "planning stops after 30 s, unless its solver is optimal or bounded; the rest has no limit";
        compute = Under(ComputeFlags.Heading, () => new ComputeFlags(this, UsualLimit));
        search = Under(SolveFlags.Heading, () => new SolveFlags(this));
        search.HideContinuous();
        simulation = Under(DelayFlags.Heading, () => new SimulationFlags(this, takesDelayFile: false));
        replanSeeds = Under(DelayFlags.Heading, () => this.With(
            new Flag(
                "--replan-seeds",
                "N",
                "How many of the runs to repeat with new routes "
                + $"(default: {UsualReplanSeeds}; fewer for a large plan).")));
        graph = Under(GraphFlags.Heading, () => new GraphFlags(this));
        graph.HideModel();
        MoveUnder(SolveFlags.TuningHeading, search.Tuning);
    }

    protected override Answer Run(ParseResult parsed)
    {
        var target = folder.Text(parsed);
        if (target is null && !compute.Detach(parsed))
            throw new InputException("name a folder for the results with --out DIR");
        var rules = input.RulesOr(new(Rotations: Rotations.Forbid), parsed);
        if (rules.Rotations != Rotations.Forbid)
        {
            throw new InputException(
                "robots that run late cannot step in a ring at once, so run always forbids rotations; "
                + "use solve to allow them");
        }

        var simulationOptions = simulation.Read(parsed, compute);
        var isSimulationSized = simulation.HasSeeds(parsed) || compute.TimeLimit(parsed) is not null;
        var options = new PipelineOptions
        {
            TimeLimit = compute.TimeLimit(parsed),
            Solve = search.Read(parsed, compute),
            Graph = graph.Read(parsed, compute, simulationOptions.Delays),
            Simulation = simulationOptions,
            MaxSimulatedMoves = isSimulationSized ? null : UsualSimulatedMoves,
            ReplanSeeds = replanSeeds.Int(parsed) ?? UsualReplanSeeds,
            MaxReplannedMoves = replanSeeds.Int(parsed) is null ? MovesToReplan(simulationOptions.Delays) : null,
        };
        options.Check();
        var reading = new TimedReading(options.TimeLimit);
        var problem = reading.Read(() => input.Read(parsed, input.Count(parsed), rules));
        options = options with { TimeLimit = compute.TimeLeft(parsed, reading) };
        new PipelineRequest(problem, options).Check();
        var files = target is null ? null : new PipelineFiles(target, input.MapName(parsed));
        return new ClusterRun(parsed, compute, LimitOf) { Folder = files }.Pipeline(problem, options);

        TimeSpan? LimitOf(string stage) => options.TimeLimit ?? (stage == "solve" ? options.UsualPlanningLimit : null);
    }

    /// <summary>Routes are repaired after every step, so longer delays make a run cost as a larger plan does.</summary>
    private static long MovesToReplan(DelayModel delays)
    {
        DelayModel.Check(delays);
        var share = Math.Min(1, new DelayModel().SlowPace / delays.SlowPace);
        return (long)Math.Ceiling(share * UsualReplannedMoves);
    }
}
