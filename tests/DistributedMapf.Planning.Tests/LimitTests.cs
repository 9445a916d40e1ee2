using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Testing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Tests;

/// <summary>Searches must end: with a proof that there is no plan, or at a limit with a bound.</summary>
public class LimitTests
{
    /// <summary>Auto has a time limit unless one is set, and this one is never reached.</summary>
    private static readonly SolveOptions Unhurried = new() { TimeLimit = TimeSpan.FromDays(1) };

    /// <summary>Far beyond what the optimal search can prove, on any machine.</summary>
    private static readonly Problem Hopeless = Instances.Crowd(seed: 1, side: 20, blocked: 0.2, agents: 120);

    [Fact]
    public void An_unreachable_goal_is_reported_without_search_and_names_the_agent()
    {
        var result = Planner.Solve(Instances.Grid("..@./..@.", (0, 0, 1, 1), (0, 1, 3, 0)), Unhurried);
        Assert.Equal(
            (SolveStatus.Unsolvable, 0, "agent 1 cannot reach its goal [3, 0] from its start [0, 1]"),
            (result.Status, result.Expanded, result.Reason));
    }

    [Fact]
    public void A_goal_behind_a_one_way_edge_is_unreachable()
    {
        var map = Map.Roadmap(["dock", "aisle"], [("dock", "aisle")]);
        var result = Planner.Solve(new(map, [new("cart", new("aisle"), new("dock"))]), Unhurried);
        Assert.Equal("agent cart cannot reach its goal dock from its start aisle", result.Reason);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(200)]
    public void Two_agents_that_can_never_pass_are_proved_unsolvable_among_others(int length)
    {
        var rows = $"{new string('.', length)}/{new string('@', length)}/{Instances.Open(length, 3)}";
        var problem = Instances.Grid(rows, (0, 2, 3, 4), (0, 0, length - 1, 0), (3, 2, 0, 4), (length - 1, 0, 0, 0));
        var result = Planner.Solve(problem, new() { Solver = Solver.Optimal });
        Assert.Equal(
            (SolveStatus.Unsolvable, "agents 1 and 3 can never all reach their goals"),
            (result.Status, result.Reason));
    }

    [Fact]
    public void A_full_ring_has_a_plan_only_if_rotations_are_allowed()
    {
        (int, int, int, int)[] tasks = [(0, 0, 0, 1), (0, 1, 1, 1), (1, 1, 1, 0), (1, 0, 0, 0)];
        Assert.Equal(4, Planner.Solve(Instances.Grid("../..", tasks), Unhurried).Plan?.Cost);
        var withoutRotations = Instances.Grid("../..", new Rules(Rotations: Rotations.Forbid), tasks);
        Assert.Equal(SolveStatus.Unsolvable, Planner.Solve(withoutRotations, Unhurried).Status);
    }

    [Fact]
    public void A_tightly_coupled_group_is_settled_by_the_joint_search()
    {
        var problem = Instances.Grid(
            "......./@@@.@@@/@@@.@@@/@@@.@@@",
            (0, 0, 3, 0),
            (1, 0, 2, 0),
            (2, 0, 1, 0),
            (3, 0, 0, 0));
        var result = Driver.Solve(problem, new(), mostNodes: 20_000);
        Assert.Equal((BruteForce.OptimalCost(problem), SolveStatus.Optimal), ((int?)result.Plan?.Cost, result.Status));
        Assert.True(result.Counters["jointSearches"] > 0);
    }

    [Fact]
    public void The_time_limit_ends_a_search_with_a_reason()
    {
        var result = Planner.Solve(
            Hopeless,
            new() { Solver = Solver.Optimal, TimeLimit = TimeSpan.FromMilliseconds(300) });
        Assert.Equal(
            (SolveStatus.Timeout, null, "the time limit ran out"),
            (result.Status, result.Plan, result.Reason));
    }

    [Fact]
    public void The_memory_limit_ends_a_search_with_a_bound_above_the_sum_of_distances()
    {
        var unlimited = new SolveComputation(Hopeless, new());
        var distances = Enumerable.Range(0, Hopeless.Agents.Count).Sum(agent => unlimited.PlanAlone(agent)?.Length - 1);
        var options = new SolveOptions { Solver = Solver.Optimal, MemoryLimit = 4 << 20 };
        var computation = new SolveComputation(Hopeless, options, new WorkClock(TimeSpan.FromMicroseconds(200)));

        var result = ThreadCarrier.Run(computation, workers: 1, progress: null, CancellationToken.None);

        Assert.Equal(SolveStatus.Timeout, result.Status);
        Assert.Contains("memory limit", result.Reason, StringComparison.Ordinal);
        Assert.True(result.LowerBound > distances);
    }

    [Fact]
    public void Cancelling_ends_a_search_with_its_bound()
    {
        using var cancellation = new CancellationTokenSource();
        var seen = 0.0;
        var watcher = new Watcher(progress =>
        {
            seen = progress.LowerBound ?? 0;
            if (progress.Done > 0)
                cancellation.Cancel();
        });

        var result = Planner.Solve(Hopeless, new() { Solver = Solver.Optimal }, watcher, cancellation.Token);

        Assert.Equal(SolveStatus.Cancelled, result.Status);
        Assert.InRange(seen, 1, result.LowerBound);
    }

    [Fact]
    public void An_option_out_of_range_is_refused() =>
        Assert.Throws<InputException>(() => Planner.Solve(Hopeless, new() { Workers = 0 }));
}
