using DistributedMapf.Execution;

namespace DistributedMapf.Cluster.Tests;

public sealed class AgentGrainTests(TwoSilos silos) : IClassFixture<TwoSilos>
{
    private static readonly DelayModel Heavy = new() { Share = 0.5, Chance = 0.3, Steps = 4 };

    [Fact]
    public async Task Under_a_tpg_robots_arrive_everywhere_just_when_the_simulator_says()
    {
        silos.ForgetCalls();
        var options = new PipelineOptions
        {
            Solve = Instances.Optimal,
            Graph = new() { Kind = GraphKind.Tpg },
            Simulation = new() { Seeds = 1, Seed = 2, Delays = Heavy },
        };

        var result = await (await silos.Client.SubmitPipelineAsync(Instances.Warehouse(25), options)).GetResultAsync();

        Assert.Equal(
            SimulationTrace.Of(result.Graph!.Graph, Heavy, 2).Tpg,
            result.Execution?.Arrivals.Select(arrivals => arrivals.ToArray()));
        Assert.Equal(2, silos.SilosThatServed("agent", nameof(IAgentGrain.Report)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Under_a_btpg_robots_switch_pairs_and_all_arrive_without_a_collision(int seed)
    {
        var problem = Instances.Warehouse(25, seed);

        var result = await (await silos.Client.SubmitPipelineAsync(
            problem,
            new() { Solve = Instances.Optimal, Simulation = new() { Seeds = 1, Seed = seed, Delays = Heavy } }))
                .GetResultAsync();

        var graph = result.Graph!.Graph;
        var arrivals = result.Execution!.Arrivals;
        var driven = new Plan(
            graph.Names.Select((name, agent) => (name, Timed(graph.RouteOf(agent), arrivals[agent]))));
        Assert.Empty(PlanValidator.FindFaults(result.Problem, driven));
        Assert.Contains(
            graph.Pairs,
            pair => arrivals[pair.Second][pair.SecondIndex] < arrivals[pair.First][pair.FirstIndex]);

        static IEnumerable<Place> Timed(IReadOnlyList<Place> route, IReadOnlyList<long> steps) =>
            Enumerable.Range(0, (int)steps[^1] + 1).Select(step => route[steps.Count(arrival => arrival <= step) - 1]);
    }

    [Fact]
    public async Task The_run_is_a_live_execution_that_ends_completed()
    {
        var before = await silos.Client.ListExecutionsAsync();

        await (await silos.Client.SubmitPipelineAsync(Instances.Warehouse(7))).WaitAsync();

        var run = Assert.Single(
            await silos.Client.ListExecutionsAsync(),
            execution => before.All(other => other.Id != execution.Id));
        var status = await silos.Client.GetExecution(run.Id).GetStatusAsync();
        Assert.Equal((ExecutionState.Completed, 7), (status.State, status.Arrived));
    }
}
