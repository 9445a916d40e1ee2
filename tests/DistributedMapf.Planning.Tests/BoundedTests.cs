using DistributedMapf.Planning.Bounded;
using DistributedMapf.Planning.Optimal;
using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Testing;

namespace DistributedMapf.Planning.Tests;

public class BoundedTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(1.05)]
    [InlineData(1.2)]
    [InlineData(2)]
    public void The_tree_search_alone_keeps_the_optimum_between_its_bound_and_its_cost(double factor)
    {
        var solvable = 0;
        var solved = 0;
        for (var seed = 0; seed < 400; seed++)
        {
            var problem = Instances.Small(seed);
            if (BruteForce.OptimalCost(problem) is not { } optimum)
                continue;
            solvable++;
            if (Check(problem, factor, optimum, seed, new()))
                solved++;
        }

        Assert.InRange(solved, solvable * 8 / 10, solvable);
    }

    [Fact]
    public void On_crowds_it_uses_all_three_lists_and_every_kind_of_split_within_the_bound()
    {
        var counters = new Counters();
        for (var seed = 0; seed < 60; seed++)
        {
            var rules = new Rules(seed % 4 == 0 ? AtGoal.Vanish : AtGoal.Stay, Rotations.Forbid);
            var problem = Instances.Crowd(seed, side: 9, blocked: seed % 3 * 0.12, agents: 14, rules);
            if (Driver.Solve(problem, new(), mostNodes: 300).Plan is { } best)
                Check(problem, 1 + (seed % 5 * 0.02), (long)best.Cost, seed, counters);
        }

        Counter[] expected =
        [
            Counter.FocalNodes, Counter.EstimateNodes, Counter.CleanupNodes, Counter.Bypasses, Counter.PairSolves,
            Counter.TargetSplits, Counter.CorridorSplits, Counter.RectangleSplits,
        ];
        Assert.All(expected, counter => Assert.True(counters[counter] > 0, $"{counter} is unused"));
    }

    [Fact]
    public void The_solver_settles_small_problems_as_brute_force_does()
    {
        for (var seed = 0; seed < 80; seed++)
        {
            var problem = Instances.Small(seed);
            var factor = 1 + (seed % 3 * 0.15);
            var optimum = BruteForce.OptimalCost(problem);

            var result = Planner.Solve(problem, new() { Solver = Solver.Bounded, Bound = factor, Workers = 2 });

            var statusWithPlan = result.Gap == 0 ? SolveStatus.Optimal : SolveStatus.Bounded;
            Assert.Equal((seed, optimum is null ? SolveStatus.Unsolvable : statusWithPlan), (seed, result.Status));
            if (result.Plan is not { } plan)
                continue;
            Assert.InRange(optimum ?? -1, result.LowerBound, plan.Cost);
            Assert.InRange(plan.Cost, 0, factor * result.LowerBound);
        }
    }

    [Fact]
    public void Lost_workers_repeated_replies_and_restarts_keep_the_promise()
    {
        var carrier = new UnreliableCarrier();
        for (var seed = 0; seed < 3; seed++)
        {
            var problem = Instances.Crowd(seed, side: 32, blocked: 0.15, agents: 220);
            var options = new SolveOptions { Solver = Solver.Bounded, Bound = 1.25 };
            var computation = new SolveComputation(problem, options, new WorkClock(TimeSpan.FromMicroseconds(200)));

            var result = carrier.Run(computation, seed, _ => { });

            Assert.Equal(SolveStatus.Bounded, result.Status);
            Assert.InRange(result.Plan?.Cost ?? -1, result.LowerBound, 1.25 * result.LowerBound);
        }

        Assert.True(carrier.Losses + carrier.Restarts > 0);
    }

    [Theory]
    [InlineData(0.99)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_factor_out_of_range_is_refused(double factor) =>
        Assert.Throws<InputException>(() =>
            Planner.Solve(Instances.Small(1), new() { Solver = Solver.Bounded, Bound = factor }));

    /// <summary>Runs the search for a few hundred steps and checks its claims; true if it found a plan.</summary>
    private static bool Check(Problem problem, double factor, long optimum, int seed, Counters counters)
    {
        var lowLevel = new LowLevel(problem, new(problem, new(long.MaxValue)));
        var search = new BoundedSearch(lowLevel, new() { Bound = factor }, new((ulong)seed));
        for (var step = 0; step < 400 && !search.IsFinished; step++)
            search.Step();
        counters.Add(lowLevel.Counters.Values);
        Assert.True(search.Bound <= optimum, $"seed {seed}: bound {search.Bound}, optimum {optimum}");
        if (search.Solution is null)
            return false;
        var plan = Plan.FromVertices(problem, search.Solution);
        Assert.Empty(PlanValidator.FindFaults(problem, plan));
        Assert.InRange(plan.Cost, optimum, factor * search.Bound);
        return true;
    }
}
