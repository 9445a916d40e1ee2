using DistributedMapf.Delivery;
using DistributedMapf.Execution;
using DistributedMapf.Fleet.Simulation;
using DistributedMapf.Planning;
using DistributedMapf.Work;

namespace DistributedMapf.Grains;

internal sealed class ComputationFactory(JobSettings settings) : IComputationFactory
{
    public IComputation Create(IJobRequest request) => request switch
    {
        SolveRequest solve => Planner.ComputationFor(solve.Problem, WithinMemory(solve.Options)),
        GraphRequest graph => new GraphComputation(graph.Plan, graph.Options),
        SimulationRequest simulation => new SimulationComputation(simulation.Graph, simulation.Options),
        ReplanRequest replan => new ReplanComputation(replan.Graph, replan.Map, replan.Options),
        DeliveryRequest delivery => new DeliveryComputation(delivery.Problem, delivery.Options) { HasAgents = true },
        _ => throw new ArgumentException("a pipeline runs stage by stage", nameof(request)),
    };

    private SolveOptions WithinMemory(SolveOptions options)
    {
        var wantedBytes = options.MemoryLimit ?? (settings.MemoryMegabytes << 20) / 2;
        var mostBytes = (settings.JobMemoryMegabytes ?? settings.MemoryMegabytes) << 20;
        return options with { MemoryLimit = Math.Min(wantedBytes, mostBytes) };
    }
}
