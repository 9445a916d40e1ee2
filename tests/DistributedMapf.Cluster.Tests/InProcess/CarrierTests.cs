using DistributedMapf.Execution;
using DistributedMapf.Planning;

namespace DistributedMapf.Cluster.Tests;

public sealed class CarrierTests(TwoSilos silos) : IClassFixture<TwoSilos>, IDisposable
{
    public void Dispose() => silos.Computations.WaitsForBothSilos = false;

    [Fact]
    public async Task Both_silos_expand_one_tree_and_prove_its_optimum()
    {
        silos.ForgetCalls();
        silos.Computations.WaitsForBothSilos = true;

        // A tree is shared only if it outlasts the first lease, so a fast machine gets a longer corridor.
        int? silosAtWork = 1;
        for (var length = 13; silosAtWork == 1 && length <= 23; length += 2)
        {
            var problem = Instances.Corridor(length);

            var job = await silos.Client.SubmitSolveAsync(problem, Instances.PlainSearch);
            var result = await job.GetResultAsync();

            Assert.Equal((SolveStatus.Optimal, Instances.CorridorCost(length)), (result.Status, result.Plan?.Cost));
            Assert.Empty(PlanValidator.FindFaults(problem, result.Plan!));
            silosAtWork = (await job.GetStatusAsync()).Work?.Leases.Count;
        }

        Assert.Equal(2, silosAtWork);
        Assert.Equal(2, silos.SilosThatServed("expansion-worker", nameof(IWorkerGrain.Run)));
    }

    [Fact]
    public async Task Agent_grains_on_both_silos_plan_the_root_paths()
    {
        silos.ForgetCalls();
        var problem = Instances.Warehouse(20);

        var result = await (await silos.Client.SubmitSolveAsync(problem, Instances.Optimal)).GetResultAsync();

        Assert.Equal(Planner.Solve(problem, Instances.Optimal).Plan?.Cost, result.Plan?.Cost);
        Assert.Equal(2, silos.SilosThatServed("agent", nameof(IAgentGrain.PlanAlone)));
    }

    [Fact]
    public async Task A_cap_of_one_worker_keeps_a_job_on_one_silo()
    {
        var job = await silos.Client.SubmitSolveAsync(
            Instances.Corridor(13),
            Instances.PlainSearch with { Workers = 1 });

        Assert.Equal(1, (await job.WaitAsync()).Work?.Leases.Count);
    }

    [Fact]
    public async Task A_roadmap_keeps_its_names_and_one_way_edges()
    {
        var ring = Map.Roadmap(
            ["dock", "lift", "gate", "bay ü"],
            [("dock", "lift"), ("lift", "gate"), ("gate", "bay ü"), ("bay ü", "dock")]);

        var result = await (await silos.Client.SubmitSolveAsync(new(ring, [new("cart", new("lift"), new("dock"))])))
            .GetResultAsync();

        Assert.Equal(["lift", "gate", "bay ü", "dock"], result.Plan?.PathOf(0).Select(place => place.Name));
        Assert.Equal(["cart"], result.Plan?.Names);
    }

    [Fact]
    public async Task Both_silos_check_edges_and_the_graph_is_that_of_threads()
    {
        silos.ForgetCalls();
        silos.Computations.WaitsForBothSilos = true;
        var plan = Instances.Roaming(agents: 60, steps: 40, side: 24);
        var options = new GraphOptions { FirstPassOnly = true };

        var job = await silos.Client.SubmitGraphAsync(plan, options);
        var onSilos = (await job.GetResultAsync()).Graph;
        var onThreads = GraphBuilder.Build(plan, options).Graph;

        Assert.NotEmpty(onSilos.Pairs);
        Assert.Equal(onThreads.Pairs, onSilos.Pairs);
        Assert.Equal(onThreads.Edges, onSilos.Edges);
        Assert.Equal(2, (await job.GetStatusAsync()).Work?.Leases.Count);
        Assert.Equal(2, silos.SilosThatServed("edge-check", nameof(IWorkerGrain.Run)));
    }

    [Fact]
    public async Task A_simulation_gives_the_figures_of_threads()
    {
        var graph = GraphBuilder.Build(Instances.Roaming(agents: 20, steps: 30, side: 16)).Graph;

        var result = await (await silos.Client.SubmitSimulationAsync(graph, new() { Seed = 5 })).GetResultAsync();

        Assert.Equal(Simulator.Run(graph, new() { Seed = 5 }) with { Elapsed = result.Elapsed }, result);
    }

    [Fact]
    public async Task A_finished_job_leaves_nothing_on_either_silo()
    {
        await (await silos.Client.SubmitPipelineAsync(Instances.Warehouse(10))).WaitAsync();

        await Eventually.TrueAsync(
            () => silos.StageRegistries.All(registry => registry.OpenStages.Count == 0),
            () => "the stages are closed");
    }
}
