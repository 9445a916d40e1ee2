using DistributedMapf.Planning.Anytime;
using DistributedMapf.Planning.Anytime.FirstPlan;
using DistributedMapf.Planning.Optimal.Groups;
using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Tests.Support;

namespace DistributedMapf.Planning.Tests;

/// <summary>Agents with hardly any room, whose joint states are few enough to search.</summary>
public class SmallSpaceTests
{
    /// <summary>A loop of six places with a spur, on which five agents must change their order.</summary>
    private static Problem LoopWithSpur(Rules rules) => new(
        Map.Roadmap(
            "abcdefs".Select(name => $"{name}"),
            "ab bc cd de ef fa as".Split(' ')
                .SelectMany(edge => new[] { (edge[..1], edge[1..]), (edge[1..], edge[..1]) })),
        "ae bd cc db ea".Split(' ').Select(task => new Agent(task, new(task[..1]), new(task[1..]))),
        rules);

    private static Problem Packed(int seed)
    {
        var random = new Random(seed);
        var rules = new Rules((AtGoal)(seed % 2), (Rotations)(seed / 2 % 2));
        var map = seed % 3 == 0 ? Instances.RandomRoadmap(random, 7) : Instances.RandomGrid(random, 4, 2, 0.1);
        return Instances.WithAgents(map, random, random.Next(4, 6), rules);
    }

    [Theory]
    [InlineData(AtGoal.Stay, Rotations.Allow, 1)]
    [InlineData(AtGoal.Stay, Rotations.Forbid, 3)]
    [InlineData(AtGoal.Vanish, Rotations.Allow, 3)]
    [InlineData(AtGoal.Vanish, Rotations.Forbid, 1)]
    public void Auto_proves_the_optimum_on_a_loop_with_a_spur(AtGoal atGoal, Rotations rotations, int workers)
    {
        var problem = LoopWithSpur(new(atGoal, rotations));

        var result = Planner.Solve(problem, new() { Workers = workers, TimeLimit = TimeSpan.FromDays(1) });

        Assert.Equal((SolveStatus.Optimal, BruteForce.OptimalCost(problem)), (result.Status, (int?)result.Plan?.Cost));
    }

    [Fact]
    public void Seven_agents_on_nine_cells_are_settled_with_few_nodes_of_the_tree()
    {
        (int, int, int, int)[] tasks =
            [(1, 0, 2, 0), (2, 0, 1, 0), (3, 0, 3, 0), (3, 1, 3, 1), (3, 2, 3, 2), (2, 2, 2, 2), (1, 2, 1, 2)];
        var problem = Instances.Grid("@.../@.@./....", tasks);

        var result = Driver.Solve(problem, new(), mostNodes: 10_000);

        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.InRange(result.Plan?.Cost ?? 0, 3, Bidirectional(problem).Paths?.Sum(path => path.Length - 1) ?? 0);
    }

    [Fact]
    public void The_second_attempt_replaces_a_poor_plan_and_leaves_a_good_one_alone()
    {
        var problem = LoopWithSpur(default);
        var optimum = BruteForce.OptimalCost(problem) ?? 0;

        Assert.InRange(Attempt(ceiling: long.MaxValue)?.Sum(path => path.Length - 1) ?? 0, optimum, 1.25 * optimum);
        Assert.Null(Attempt(ceiling: 10));

        int[][]? Attempt(long ceiling)
        {
            var memory = new MemoryBudget(long.MaxValue);
            var search = PlanAttempts.Begin(PlanAttempts.Bidirectional, problem, new(problem, memory), seed: 0, memory);
            while (!search.IsFinished)
                search.Step(ceiling, CancellationToken.None);
            return search.Paths;
        }
    }

    [Fact]
    public void The_joint_search_agrees_with_brute_force()
    {
        var solved = 0;
        for (var seed = 0; seed < 80; seed++)
        {
            var problem = Packed(seed);
            var search = Joint(problem, long.MaxValue);
            search.Advance(long.MaxValue / 2, CancellationToken.None);
            var plan = search.Solution is { } paths ? Plan.FromVertices(problem, paths) : null;

            Assert.Equal((seed, true, BruteForce.OptimalCost(problem)), (seed, search.IsFinished, (int?)plan?.Cost));
            Assert.Empty(plan is null ? [] : PlanValidator.FindFaults(problem, plan));
            solved += plan is null ? 0 : 1;
        }

        Assert.InRange(solved, 30, 75);
    }

    [Fact]
    public void The_bidirectional_search_has_a_plan_of_least_makespan_exactly_when_there_is_a_plan()
    {
        var solved = 0;
        for (var seed = 0; seed < 160; seed += 2)
        {
            var problem = Packed(seed);
            var cheapest = Joint(problem, long.MaxValue);
            cheapest.Advance(long.MaxValue / 2, CancellationToken.None);
            var search = Bidirectional(problem);

            Assert.Equal((seed, cheapest.Solution is null), (seed, search.IsExhausted));
            if (cheapest.Solution is not { } paths)
                continue;
            var plan = Plan.FromVertices(problem, search.Paths ?? []);
            Assert.Empty(PlanValidator.FindFaults(problem, plan));
            Assert.InRange(plan.Makespan, 0, paths.Max(path => path.Length - 1));
            solved++;
        }

        Assert.InRange(solved, 20, 75);
    }

    [Fact]
    public void A_search_that_outgrows_its_memory_gives_up_and_claims_nothing()
    {
        const int MostBytes = 12_000;
        var problem = LoopWithSpur(default);
        var joint = Joint(problem, MostBytes);

        joint.Advance(long.MaxValue / 2, CancellationToken.None);
        var bidirectional = Bidirectional(problem, MostBytes);

        Assert.Equal((true, false), (joint.HasGivenUp, joint.IsFinished));
        Assert.Equal((null, false), (bidirectional.Paths, bidirectional.IsExhausted));
    }

    private static JointSearch Joint(Problem problem, long mostBytes)
    {
        var tables = new DistanceTables(problem, new(long.MaxValue));
        return new(problem, tables, [.. Enumerable.Range(0, problem.Agents.Count)], mostBytes);
    }

    private static BidirectionalSearch Bidirectional(Problem problem, long mostBytes = long.MaxValue)
    {
        var search = new BidirectionalSearch(problem, mostBytes);
        while (!search.IsFinished)
            search.Step(long.MaxValue, CancellationToken.None);
        return search;
    }
}
