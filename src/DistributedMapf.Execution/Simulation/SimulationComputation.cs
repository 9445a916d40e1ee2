using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Simulates a graph under many seeds, a range of them to a lease.</summary>
internal sealed class SimulationComputation : IComputation<SimulationResult>
{
    private const int VisitsPerLease = 200_000;
    private const int FewestLeases = 16;

    private readonly ExecutionGraph graph;
    private readonly SimulationOptions options;
    private readonly Lazy<(Rows<Gate> Planned, Rows<Gate> Flexible)> gates;

    /// <exception cref="InputException">An option is out of range.</exception>
    public SimulationComputation(ExecutionGraph graph, SimulationOptions options)
    {
        options.Check();
        (this.graph, this.options) = (graph, options);
        gates = new(() => (Gates.Of(graph, usePairs: false), Gates.Of(graph, usePairs: true)));
    }

    public TimeSpan? TimeLimit => options.TimeLimit;

    /// <exception cref="InputException">The graph is unsafe. A deadlock that only some delays bring about is thrown by the result instead.</exception>
    public ICoordinator<SimulationResult> CreateCoordinator(byte[]? checkpoint = null)
    {
        if (checkpoint is null)
            GraphSafety.Check(graph);
        var seedsPerLease = Math.Max(1, Math.Min(VisitsPerLease / graph.Routes.VisitCount, options.Seeds / FewestLeases));
        return new RangeCoordinator<SimulationResult>("simulate", options.Seeds, seedsPerLease, checkpoint, Finish);
    }

    public IWorker CreateWorker()
    {
        var comparison = new Lazy<PolicyComparison>(() => new(graph, gates.Value.Planned, gates.Value.Flexible, options.Delays));
        return new RangeWorker((run, writer, cancellation) =>
        {
            try
            {
                var outcome = comparison.Value.Run((long)options.Seed + run, cancellation);
                writer.Write(true);
                outcome.Write(writer);
            }
            catch (InputException deadlock)
            {
                // A carrier takes a worker's exception for a fault of the machine, so this one travels as a reply.
                writer.Write(false);
                writer.Write($"{deadlock.Cause} (under the delays of seed {(long)options.Seed + run})");
                writer.WriteNumber(deadlock.Line ?? 0);
            }
        });
    }

    private SimulationResult Finish(IEnumerable<byte[]> replies, RunStatus status, TimeSpan elapsed)
    {
        List<SeedOutcome> outcomes = [];
        foreach (var reply in replies)
        {
            using var reader = Wire.Open(reply);
            while (reader.BaseStream.Position < reply.Length)
                outcomes.Add(reader.ReadBoolean() ? SeedOutcome.Read(reader) : throw new InputException(reader.ReadString(), graph.Origin?.File, reader.ReadInt() is > 0 and var line ? line : null));
        }

        var isAdg = graph.Kind == GraphKind.Adg;
        return SeedOutcome.Summarize(outcomes, graph.Routes.AgentCount) with
        {
            Status = status,
            Elapsed = elapsed,
            MakespanWithWaits = isAdg ? ContinuousRun.Makespan(graph, withWaits: true) : null,
            MakespanWithoutWaits = isAdg ? ContinuousRun.Makespan(graph, withWaits: false) : null,
        };
    }
}
