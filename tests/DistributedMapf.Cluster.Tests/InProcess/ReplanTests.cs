using DistributedMapf.Execution;
using DistributedMapf.Fleet;
using DistributedMapf.Planning;

namespace DistributedMapf.Cluster.Tests;

public sealed class ReplanTests(TwoSilos silos) : IClassFixture<TwoSilos>
{
    private static readonly Problem Problem = WithoutRotations(Instances.Warehouse(20));

    private static readonly ExecutionGraph Graph =
        GraphBuilder.Build(Planner.Solve(Problem, Instances.Optimal).Plan!).Graph;

    [Fact]
    public async Task Several_runs_give_the_figures_of_threads()
    {
        var options = new ReplanOptions { Seeds = 5, Seed = 3, Breakdowns = [new(Agent: 4, Step: 6)] };

        var result = await (await silos.Client.SubmitReplanAsync(Graph, Problem.Map, options)).GetResultAsync();

        var onThreads = Replanner.Simulate(Graph, Problem.Map, options);
        Assert.Equal(onThreads.FixedRoutes with { Elapsed = result.FixedRoutes.Elapsed }, result.FixedRoutes);
        Assert.Equal((onThreads.Replan, onThreads.Repairs), (result.Replan, result.Repairs));
        Assert.Equal(onThreads.Stranded, result.Stranded);
        Assert.Contains(result.Stranded, robot => robot is { Agent: 4, Cause: StrandingCause.BrokeDown });
    }

    [Fact]
    public async Task Both_silos_repair_one_run_under_recorded_delays()
    {
        silos.Computations.WaitsForBothSilos = true;
        var delays = new RecordedDelays(Graph.Names.Select((_, robot) => Enumerable.Range(2, robot % 3 == 0 ? 25 : 0)));

        var job = await silos.Client.SubmitReplanAsync(Graph, Problem.Map, new() { Recorded = delays, Trace = true });
        var result = await job.GetResultAsync();

        silos.Computations.WaitsForBothSilos = false;
        Assert.Equal(2, (await job.GetStatusAsync()).Work?.Leases.Count);
        Assert.NotNull(result.Trace);
        Assert.Empty(PlanValidator.FindFaults(Problem, result.Trace));
        Assert.Equal(Simulator.Run(Graph, new() { Recorded = delays }).Tpg, result.FixedRoutes.Tpg);
        Assert.True(result.Replan < result.FixedRoutes.Tpg);
    }

    [Fact]
    public async Task Delays_for_another_fleet_are_refused_before_the_job_is_stored_and_another_map_fails_it()
    {
        var options = new ReplanOptions { Recorded = new([[], []]) };
        await Assert.ThrowsAsync<InputException>(() => silos.Client.SubmitReplanAsync(Graph, Problem.Map, options));

        var job = await silos.Client.SubmitReplanAsync(Graph, Map.Grid(1, 1, [true]));

        var status = await job.WaitAsync();
        Assert.Equal(JobFailure.BadInput, status.Failure);
        Assert.Contains("does not fit the map", status.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, null, null)]
    [InlineData(3, null, 3)]
    [InlineData(30, null, 10)]
    [InlineData(3, 1L, null)]
    public async Task A_pipeline_repeats_its_first_runs_with_new_routes_if_they_fit(int seeds, long? moves, int? runs)
    {
        var options = new PipelineOptions
        {
            Solve = Instances.Optimal,
            Simulation = new() { Seeds = 10, Seed = 4 },
            ReplanSeeds = seeds,
            MaxReplannedMoves = moves,
        };

        var result = await (await silos.Client.SubmitPipelineAsync(Problem, options)).GetResultAsync();

        Assert.Equal((RunStatus.Complete, runs), (result.Execution?.Status, result.Replan?.FixedRoutes.Seeds));
        if (runs is { } count)
        {
            var alone = Simulator.Run(result.Graph!.Graph, new() { Seeds = count, Seed = 4 });
            Assert.Equal(alone.Improvement, result.Replan?.FixedRoutes.Improvement);
            Assert.Empty(PlanValidator.FindFaults(Problem, result.Replan!.Trace!));
        }
    }

    private static Problem WithoutRotations(Problem problem) =>
        new(problem.Map, problem.Agents, new(Rotations: Rotations.Forbid));
}
