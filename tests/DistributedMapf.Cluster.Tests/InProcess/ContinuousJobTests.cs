using DistributedMapf.Planning;

namespace DistributedMapf.Cluster.Tests;

public sealed class ContinuousJobTests(TwoSilos silos) : IClassFixture<TwoSilos>
{
    [Theory]
    [InlineData(Solver.Optimal)]
    [InlineData(Solver.Greedy)]
    public async Task A_roadmap_with_positions_is_planned_on_the_silos_and_its_times_come_back(Solver solver)
    {
        var map = Map.Roadmap(
            [("a", new Point(0.1, 0.15)), ("b", new(1.3, 1.05)), ("c", new(0.1, 1.05)), ("d", new(1.3, 0.15))],
            [("a", "b"), ("c", "d")]);
        var problem = new Problem(
            map,
            [new("up", new("a"), new("b")), new("down", new("c"), new("d"))],
            new(Motion: new() { Radius = 0.1, Wait = 0.1 }));

        var result = await (await silos.Client.SubmitSolveAsync(problem, new() { Solver = solver })).GetResultAsync();

        Assert.Equal((3.3, 0.1), (result.Plan?.Cost, result.Plan?.Radius));
        Assert.Empty(PlanValidator.FindFaults(problem, result.Plan!));
    }

    [Fact]
    public async Task The_silos_prove_the_optimum_that_threads_prove()
    {
        Agent[] agents =
        [
            new("east", new(0, 4), new(8, 4)),
            new("west", new(8, 4), new(0, 4)),
            new("south", new(4, 0), new(4, 8)),
            new("north", new(4, 8), new(4, 0)),
        ];
        var problem = new Problem(
            Map.Grid(9, 9, [.. Enumerable.Repeat(true, 81)]), agents, new(Motion: new() { Moves = 16 }));
        var options = new SolveOptions
        {
            Solver = Solver.Optimal,
            Reasoning = new() { Heuristic = Heuristic.None, JointSearch = false },
        };

        var result = await (await silos.Client.SubmitSolveAsync(problem, options)).GetResultAsync();

        Assert.Equal(
            (SolveStatus.Optimal, Planner.Solve(problem, options).Plan?.Cost),
            (result.Status, result.Plan?.Cost));
    }
}
