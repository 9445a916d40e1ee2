using System.CommandLine;
using DistributedMapf.Execution;

namespace DistributedMapf.Cli;

internal sealed class SimulateCommand : AnsweringVerb
{
    private readonly Argument<string> graphFile;
    private readonly SimulationFlags simulation;
    private readonly ComputeFlags compute;

    public SimulateCommand()
        : base("simulate", "Run a graph under random delays, and measure how much of the lost time its pairs win back.")
    {
        graphFile = this.WithArgument("GRAPH", "A graph file, as 'dmapf graph' writes it.");
        simulation = new(this);
        compute = Under(ComputeFlags.Heading, () => new ComputeFlags(this));
    }

    protected override Answer Run(ParseResult parsed)
    {
        var options = simulation.Read(parsed, compute);
        options.Check();
        var reading = new TimedReading(options.TimeLimit);
        var graph = reading.Read(() => GraphFile.Read(parsed.GetRequiredValue(graphFile)));
        Warnings.Say(graph.Warnings);
        options = options with { TimeLimit = compute.TimeLeft(parsed, reading) };
        if (!compute.OnThreads(parsed))
            return new ClusterRun(parsed, compute, _ => options.TimeLimit).Simulate(graph, options);
        return OnThreads(options.TimeLimit, (progress, interrupt) =>
            SimulationAnswer.Of(Simulator.Run(graph, options, progress, interrupt)));
    }
}
