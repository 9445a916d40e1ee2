using System.CommandLine;
using DistributedMapf.Execution;
using DistributedMapf.Fleet;

namespace DistributedMapf.Cli;

internal sealed class SimulateCommand : AnsweringVerb
{
    private readonly Argument<string> graphFile;
    private readonly SimulationFlags simulation;
    private readonly ReplanFlags replan;
    private readonly ComputeFlags compute;

    public SimulateCommand()
        : base("simulate", "Run a graph under delays, and measure how much of the lost time is won back.")
    {
        graphFile = this.WithArgument("GRAPH", "A graph file, as 'dmapf graph' writes it.");
        simulation = new(this);
        replan = Under(ReplanFlags.Heading, () => new ReplanFlags(this));
        compute = Under(ComputeFlags.Heading, () => new ComputeFlags(this));
    }

    protected override Answer Run(ParseResult parsed)
    {
        var reading = new TimedReading(compute.TimeLimit(parsed));
        var options = reading.Read(() => simulation.Read(parsed, compute));
        options.Check();
        var replanOptions = replan.IsOn(parsed) ? replan.Read(parsed, options, simulation.HasSeeds(parsed)) : null;
        replanOptions?.Check();

        var graph = reading.Read(() => GraphFile.Read(parsed.GetRequiredValue(graphFile)));
        Warnings.Say([.. graph.Warnings, .. options.Recorded?.Warnings ?? []]);
        options.Recorded?.CheckFor(graph);
        if (replanOptions is null)
            return Simulate(parsed, graph, options with { TimeLimit = compute.TimeLeft(parsed, reading) });

        var map = reading.Read(() => replan.ReadMap(parsed));
        Warnings.Say(map.Warnings);
        return Replan(parsed, graph, map, replanOptions with
        {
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
