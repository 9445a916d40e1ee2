using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Simulates a graph under many seeds, a range of them to a lease.</summary>
internal sealed class SimulationComputation : IComputation<SimulationResult>
{
    private const int VisitsPerLease = 200_000;
    private const int FewestLeases = 16;

    private readonly ExecutionGraph graph;
    private readonly SimulationOptions options;
    private readonly PolicyRanges ranges;

    /// <exception cref="InputException">An option is out of range.</exception>
    public SimulationComputation(ExecutionGraph graph, SimulationOptions options)
    {
        options.Check();
        options.Recorded?.CheckFor(graph);
        this.graph = graph;
        this.options = options;
        ranges = new(graph);
    }

    public TimeSpan? TimeLimit => options.TimeLimit;

    /// <exception cref="InputException">
    /// The graph is unsafe. A deadlock that only some delays bring about is thrown by the result instead.
    /// </exception>
    public ICoordinator<SimulationResult> CreateCoordinator(byte[]? checkpoint = null)
    {
        if (checkpoint is null)
            GraphSafety.Check(graph);
        var runs = options.RunCount;
        var seedsThatFit = VisitsPerLease / graph.Routes.VisitCount;
        var seedsPerLease = Math.Max(1, Math.Min(seedsThatFit, runs / FewestLeases));
        return new RangeCoordinator<SimulationResult>("simulate", runs, seedsPerLease, checkpoint, Finish);
    }

    public IWorker CreateWorker()
    {
        var comparison = new Lazy<PolicyComparison>(() => new(ranges, options.Delays) { Recorded = options.Recorded });
        return new RangeWorker((run, writer, cancellation) =>
            SimulatedRun.Of(comparison.Value, (long)options.Seed + run, cancellation).Write(writer));
    }

    private SimulationResult Finish(IEnumerable<byte[]> replies, RunStatus status, TimeSpan elapsed)
    {
        List<SeedOutcome> outcomes = [];
        foreach (var reply in replies)
        {
            using var reader = Wire.Open(reply);
            while (reader.BaseStream.Position < reply.Length)
                outcomes.Add(SimulatedRun.Read(reader).OutcomeFor(graph));
        }

        return SeedOutcome.Summarize(outcomes, graph) with { Status = status, Elapsed = elapsed };
    }
}
