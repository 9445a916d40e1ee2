using DistributedMapf.Planning.Anytime.Repair;
using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Testing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Tests;

public class AnytimeTests
{
    /// <summary>With this step, a lease is twenty steps of an attempt, or as many neighbourhoods.</summary>
    private static readonly TimeSpan ClockStep = TimeSpan.FromMilliseconds(1);

    [Fact]
    public void It_finds_a_valid_plan_exactly_when_brute_force_does()
    {
        var unsolvable = 0;
        for (var seed = 0; seed < 400; seed++)
        {
            var problem = Instances.Small(seed);
            var optimum = BruteForce.OptimalCost(problem);
            var result = Driver.Solve(problem, new(), mostNodes: 0, Solver.Anytime);
            Assert.Equal((seed, optimum is null), (seed, result.Status == SolveStatus.Unsolvable));
            if (result.Plan is not { } plan)
            {
                unsolvable++;
                continue;
            }

            Assert.Empty(PlanValidator.FindFaults(problem, plan));
            Assert.InRange(optimum ?? -1, result.LowerBound, plan.Cost);
            Assert.Equal(result.Status == SolveStatus.Optimal, result.LowerBound == plan.Cost);
        }

        Assert.InRange(unsolvable, 20, 200);
    }

    [Theory]
    [InlineData(Solver.Anytime, AtGoal.Stay, Rotations.Allow)]
    [InlineData(Solver.Anytime, AtGoal.Stay, Rotations.Forbid)]
    [InlineData(Solver.Anytime, AtGoal.Vanish, Rotations.Forbid)]
    [InlineData(Solver.Auto, AtGoal.Stay, Rotations.Forbid)]
    public void A_crowds_cost_only_falls_whatever_befalls_the_workers(Solver solver, AtGoal atGoal, Rotations rotations)
    {
        var problem = Instances.Crowd(seed: 3, side: 40, blocked: 0.1, agents: 450, new(atGoal, rotations));
        var carrier = new UnreliableCarrier();
        List<long> costs = [];

        // This carrier ignores the time limit, which only makes the workers turn to repairs as soon as there is a plan.
        var options = new SolveOptions { Solver = solver, TimeLimit = TimeSpan.FromTicks(1) };
        var computation = new SolveComputation(problem, options, new WorkClock(ClockStep));

        var result = carrier.Run(computation, seed: 1, NoteCost, mostRounds: 50);

        Assert.Equal((SolveStatus.Feasible, costs[^1]), (result.Status, result.Plan?.Cost));
        Assert.Empty(PlanValidator.FindFaults(problem, result.Plan ?? throw new InvalidOperationException("no plan")));
        Assert.Equal(costs.OrderDescending(), costs);
        Assert.InRange(costs[^1], result.LowerBound + 1, costs[0] - 1);
        Assert.True(carrier.Losses > 0 && carrier.Restarts > 0 && result.Counters["refusedRepairs"] > 0);

        void NoteCost(JobProgress progress)
        {
            if (progress.Cost is { } cost)
                costs.Add((long)cost);
        }
    }

    [Theory]
    [InlineData(Solver.Anytime)]
    [InlineData(Solver.Auto)]
    public void With_a_clock_that_counts_work_one_seed_gives_one_plan(Solver solver)
    {
        var problem = Instances.Crowd(seed: 3, side: 20, blocked: 0.1, agents: 150);

        var first = Run();
        var second = Run();

        Assert.True(first.Counters["repairs"] > 0);
        Assert.Equal(first.Counters, second.Counters);
        Assert.Equal(PathsOf(first), PathsOf(second));

        SolveResult Run()
        {
            var options = new SolveOptions { Solver = solver, TimeLimit = TimeSpan.FromTicks(1) };
            var computation = new SolveComputation(problem, options, new WorkClock(ClockStep));
            return new UnreliableCarrier().Run(computation, seed: 1, _ => { }, mostRounds: 20);
        }

        IEnumerable<Place> PathsOf(SolveResult result) =>
            Enumerable.Range(0, problem.Agents.Count).SelectMany(agent => result.Plan?.PathOf(agent) ?? []);
    }

    [Fact]
    public void Of_two_repairs_that_are_valid_alone_but_collide_only_the_first_is_taken()
    {
        // Both agents wait at the arms of a plus, whose centre is vertex 2.
        var problem = Instances.Grid("@.@/.../@.@", (0, 1, 2, 1), (1, 0, 1, 2));
        AgentPath[] plan = [new(0, [1, 1, 2, 3]), new(1, [0, 0, 0, 2, 4])];
        AgentPath[] repairs = [new(0, [1, 2, 3]), new(1, [0, 2, 4])];
        foreach (var first in new[] { 0, 1 })
        {
            var timetable = new Timetable(problem);
            timetable.Overwrite(plan);
            Assert.True(timetable.TryImprove([repairs[first]]));
            Assert.False(timetable.TryImprove([repairs[1 - first]]));
            Assert.Equal(
                (repairs[first].Path, plan[1 - first].Path),
                (timetable.Paths[first], timetable.Paths[1 - first]));
        }
    }

    [Fact]
    public void The_history_runs_forward_from_the_first_plan_to_the_result()
    {
        var problem = Instances.Crowd(seed: 3, side: 20, blocked: 0.1, agents: 150);
        var clock = new WorkClock(ClockStep);
        var startedAt = clock.GetTimestamp();
        var computation = new SolveComputation(problem, new() { Solver = Solver.Anytime }, clock);
        var coordinator = computation.CreateCoordinator();
        var worker = computation.CreateWorker();
        HashSet<double> costsSeen = [];
        coordinator.Join(0);
        while (costsSeen.Count < 3 && coordinator.Next(0) is { } lease)
        {
            coordinator.Merge(0, lease.Number, worker.Run(lease.Request, default));
            if (coordinator.Progress.Cost is { } cost)
                costsSeen.Add(cost);
        }

        coordinator.Stop(StopReason.Cancelled);
        var result = coordinator.Result(clock.GetElapsedTime(startedAt));

        var planned = result.History.Where(milestone => milestone.Cost is not null).ToList();
        Assert.Equal(new(result.Elapsed, result.Plan?.Cost, result.LowerBound), planned[^1]);
        Assert.True(planned[0].Cost > planned[^1].Cost);
        var costsByTime = planned.OrderBy(milestone => milestone.Elapsed).Select(milestone => milestone.Cost).ToList();
        Assert.Equal(costsByTime.OrderDescending(), costsByTime);
    }

    [Fact]
    public void Auto_settles_small_problems_as_brute_force_does()
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var problem = Instances.Small(seed);
            var optimum = BruteForce.OptimalCost(problem);
            var status = optimum is null ? SolveStatus.Unsolvable : SolveStatus.Optimal;

            var result = Planner.Solve(problem, new() { Workers = 2, TimeLimit = TimeSpan.FromDays(1) });

            Assert.Equal((seed, status, optimum), (seed, result.Status, (int?)result.Plan?.Cost));
        }
    }

    [Fact]
    public void Auto_has_a_plan_and_a_proved_bound_when_a_proof_is_too_hard()
    {
        var problem = Instances.Crowd(seed: 1, side: 20, blocked: 0.1, agents: 110);
        var sumOfDistances = Driver.Solve(problem, new(), mostNodes: 0, Solver.Anytime).LowerBound;
        var computation = new SolveComputation(problem, new(), new WorkClock(ClockStep));

        var result = new UnreliableCarrier().Run(computation, seed: 2, _ => { }, mostRounds: 80);

        Assert.Equal(SolveStatus.Feasible, result.Status);
        Assert.InRange(result.LowerBound, sumOfDistances + 1, result.Plan?.Cost - 1 ?? 0);
    }
}
