using System.CommandLine;
using DistributedMapf.Execution;
using DistributedMapf.Fleet;

namespace DistributedMapf.Cli;

internal sealed class SimulateCommand : AnsweringVerb
{
    private readonly Argument<string> graphFile;
    private readonly SimulationFlags simulation;
    private readonly Flag delayFile;
    private readonly ReplanFlags replan;
    private readonly ComputeFlags compute;

    public SimulateCommand()
        : base("simulate", "Run a graph under delays, and measure how much of the lost time is won back.")
    {
        graphFile = this.WithArgument("GRAPH", "A graph file, as 'dmapf graph' writes it.");
        simulation = new(this);
        delayFile = this.With(new InputFlag("--delays", "FILE", "Make one run, under the delays in this file."));
        replan = Under(ReplanFlags.Heading, () => new ReplanFlags(this));
        compute = Under(ComputeFlags.Heading, () => new ComputeFlags(this));
    }

    protected override Answer Run(ParseResult parsed)
    {
        var options = simulation.Read(parsed, compute);
        options.Check();
        if (delayFile.Text(parsed) is not null && simulation.FirstGiven(parsed) is { } drawing)
            throw new InputException($"--delays gives one run's delays, so {drawing.Name} has no use; leave one out");
        var replanOptions = replan.IsOn(parsed) ? replan.Read(parsed, options, simulation.HasSeeds(parsed)) : null;
        replanOptions?.Check();

        var reading = new TimedReading(options.TimeLimit);
        var graph = reading.Read(() => GraphFile.Read(parsed.GetRequiredValue(graphFile)));
        var recorded = delayFile.Text(parsed) is { } path ? reading.Read(() => DelayFile.Read(path)) : null;
        Warnings.Say([.. graph.Warnings, .. recorded?.Warnings ?? []]);
        recorded?.CheckFor(graph);
        if (replanOptions is null)
        {
            options = options with { Recorded = recorded, TimeLimit = compute.TimeLeft(parsed, reading) };
            return Simulate(parsed, graph, options);
        }

        var map = reading.Read(() => replan.ReadMap(parsed));
        Warnings.Say(map.Warnings);
        return Replan(parsed, graph, map, replanOptions with
        {
            Recorded = recorded,
            Breakdowns = replan.ReadBreakdowns(parsed, graph),
            TimeLimit = compute.TimeLeft(parsed, reading),
        });
    }

    private Answer Simulate(ParseResult parsed, ExecutionGraph graph, SimulationOptions options)
    {
        if (!compute.OnThreads(parsed))
            return new ClusterRun(parsed, compute, _ => options.TimeLimit).Simulate(graph, options);
        return OnThreads(options.TimeLimit, (progress, interrupt) =>
            SimulationAnswer.Of(Simulator.Run(graph, options, progress, interrupt)));
    }

    private Answer Replan(ParseResult parsed, ExecutionGraph graph, Map map, ReplanOptions options)
    {
        var tracePath = replan.TracePath(parsed);
        if (!compute.OnThreads(parsed))
            return new ClusterRun(parsed, compute, _ => options.TimeLimit).Replan(graph, map, options, tracePath);
        return OnThreads(options.TimeLimit, (progress, interrupt) =>
            ReplanAnswer.Write(Replanner.Simulate(graph, map, options, progress, interrupt), tracePath));
    }
}
