using DistributedMapf.Execution;

namespace DistributedMapf.Cluster.Tests;

public sealed class AgentGrainTests(TwoSilos silos) : IClassFixture<TwoSilos>
{
    private static readonly DelayModel Heavy = new() { Share = 0.5, Chance = 0.3, Steps = 4 };

    [Fact]
    public async Task Under_a_tpg_robots_arrive_everywhere_just_when_the_simulator_says()
    {
        silos.ForgetCalls();
        var options = new PipelineOptions { Graph = new() { Kind = GraphKind.Tpg }, Simulation = new() { Seeds = 1, Seed = 2, Delays = Heavy } };

        var result = await (await silos.Client.SubmitPipelineAsync(Instances.Warehouse(25), options)).GetResultAsync();

        Assert.Equal(SimulationTrace.Of(result.Graph!.Graph, Heavy, 2).Tpg, result.Execution?.Arrivals.Select(arrivals => arrivals.ToArray()));
        Assert.Equal(2, silos.SilosThatServed("agent", nameof(IAgentGrain.Report)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Under_a_btpg_robots_switch_pairs_and_all_arrive_without_a_collision(int seed)
    {
        var problem = Instances.Warehouse(25, seed);

        var result = await (await silos.Client.SubmitPipelineAsync(problem, new() { Simulation = new() { Seeds = 1, Seed = seed, Delays = Heavy } })).GetResultAsync();

        var (graph, arrivals) = (result.Graph!.Graph, result.Execution!.Arrivals);
        var driven = new Plan(graph.Names.Select((name, agent) => (name, Timed(graph.RouteOf(agent), arrivals[agent]))));
        Assert.Empty(PlanValidator.FindFaults(result.Problem, driven));
        Assert.Contains(graph.Pairs, pair => arrivals[pair.Second][pair.SecondIndex] < arrivals[pair.First][pair.FirstIndex]);

        static IEnumerable<Place> Timed(IReadOnlyList<Place> route, IReadOnlyList<long> steps) =>
            Enumerable.Range(0, (int)steps[^1] + 1).Select(step => route[steps.Count(arrival => arrival <= step) - 1]);
    }

    [Fact]
    public async Task Of_two_robots_that_race_for_a_crossing_one_wins_and_the_other_follows()
    {
        for (var race = 0; race < 20; race++)
        {
            var agents = await CrossingAsync();

            var clearances = await Task.WhenAll(agents.Select(agent => agent.Report(0, 2)));

            var winner = Array.FindIndex(clearances, clearance => clearance.Cleared == 2);
            Assert.Equal(new(0, winner), clearances[1 - winner]);
            await agents[winner].Report(1, 2);
            Assert.Equal(new(0, winner), await agents[1 - winner].Report(0, 2));
            await agents[winner].Report(2, 2);
            Assert.Equal(new(2, null), await agents[1 - winner].Report(0, 2));
        }
    }

    [Fact]
    public async Task A_late_report_takes_nothing_back_and_one_beyond_the_clearance_is_refused()
    {
        var agent = (await CrossingAsync())[0];
        await agent.Report(0, 1);
        await agent.Report(1, 1);

        Assert.Equal(new(1, null), await agent.Report(0, 0));
        Assert.Equal(Refusal.BadInput, (await Assert.ThrowsAsync<RefusalException>(() => agent.Report(2, 2))).Refusal);
    }

    [Fact]
    public async Task An_agent_that_lost_its_state_says_so_rather_than_start_again()
    {
        var agent = (await CrossingAsync())[0];
        await agent.Report(0, 1);

        await agent.Dismiss();

        Assert.Equal(Refusal.Lost, (await Assert.ThrowsAsync<RefusalException>(() => agent.Report(1, 2))).Refusal);
    }

    /// <summary>Two agents whose routes of three places cross in the middle, as a pair.</summary>
    private async Task<IAgentGrain[]> CrossingAsync()
    {
        var tpg = GraphBuilder.Build(new([("0", [new(0, 1), new(1, 1), new(2, 1)]), ("1", [new(1, 0), new(1, 0), new(1, 1), new(1, 2)])]), new() { Kind = GraphKind.Tpg }).Graph;
        var input = VersionedJson.Encode(new SimulationRequest(new(GraphKind.Btpg, ExecutionModel.Strict, tpg.Routes, [], [new(0, 1, 1, 1, 1, false)]), new()));
        var stage = new StageId(JobId.Of(null), JobKind.Simulate, Guid.NewGuid());
        await Task.WhenAll(silos.Workshops.Select(workshop => workshop.OpenAsync(stage, input)));
        await silos.Grains.GetGrain<IExecutionGrain>(stage.Job).Open(stage);
        return [silos.Grains.GetGrain<IAgentGrain>(0, stage.Job), silos.Grains.GetGrain<IAgentGrain>(1, stage.Job)];
    }
}
