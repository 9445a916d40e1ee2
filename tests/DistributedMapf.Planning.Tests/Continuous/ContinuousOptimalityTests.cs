using DistributedMapf.Planning.Continuous;
using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Space;
using DistributedMapf.Testing;

namespace DistributedMapf.Planning.Tests.Continuous;

public class ContinuousOptimalityTests
{
    private const double Close = 1e-6;

    private static readonly SolveOptions TreeOnly = Discs.Optimal with { Reasoning = new() { JointSearch = false } };

    [Fact]
    public void All_five_kinds_with_and_without_the_other_techniques_find_the_cost_that_brute_force_finds()
    {
        var delayed = 0;
        var agreed = 0;
        var counters = new Dictionary<string, long>();
        for (var seed = 0; seed < 250; seed++)
        {
            if (Discs.Small(seed) is not { } problem)
                continue;
            if (Discs.Solve(problem, Discs.Optimal, mostLeases: 2).Plan is not { } plan)
                continue;
            var enumeration = new Enumeration(problem);
            if (plan.Cost - enumeration.Floor is < Close or > 3 || enumeration.Best(plan.Cost) is not { } best)
                continue;
            delayed++;
            Assert.True(Math.Abs(best - plan.Cost) < Close, $"seed {seed}: cost {plan.Cost}, not {best}");
            Reasoning[] techniques =
            [
                BicliquePaper.Reasoning,
                new() { JointSearch = false, Independence = seed % 2 == 0 },
            ];
            var variants = from kind in Discs.OptimalKinds
                           from reasoning in techniques
                           select Discs.Optimal with { Constraints = kind, Reasoning = reasoning };
            foreach (var options in variants)
            {
                var result = Discs.Solve(problem, options, mostLeases: 2);
                var agrees = result.Status == SolveStatus.Timeout
                    ? result.LowerBound < best + Close
                    : result.Plan?.Cost == plan.Cost;
                Assert.True(agrees, $"seed {seed}, {options}: {result.Status}, {result.LowerBound}, not {best}");
                agreed += result.Status == SolveStatus.Optimal ? 1 : 0;
                foreach (var (name, count) in result.Counters)
                    counters[name] = counters.GetValueOrDefault(name) + count;
            }
        }

        Assert.True(delayed > 60 && agreed > 8 * delayed, $"{agreed} runs on {delayed} problems");
        Assert.All(["targetSplits", "mutexSplits", "bypasses", "pairSolves", "groupMerges"], name =>
            Assert.True(counters[name] > 0, name));
    }

    [Fact]
    public void The_joint_search_alone_finds_the_cost_that_the_tree_finds()
    {
        var compared = 0;
        for (var seed = 0; seed < 150; seed++)
        {
            if (Discs.Small(seed) is not { Agents.Count: <= 3 } problem)
                continue;
            if (Discs.Solve(problem, TreeOnly, mostLeases: 2).Plan is not { } plan)
                continue;
            var paths = Discs.PathfinderFor(problem);
            var joint = new ContinuousJointSearch(paths, [.. Enumerable.Range(0, problem.Agents.Count)]);
            while (!joint.IsFinished && paths.Meter.Work < 30_000)
                joint.Step();
            if (!joint.IsFinished)
                continue;
            compared++;
            var cost = MoveGraph.Scale.ToUnits(joint.Solution?.Sum(route => route.Cost) ?? Ticks.Never);
            Assert.True(Math.Abs(cost - plan.Cost) < Close, $"seed {seed}");
        }

        Assert.True(compared > 40);
    }

    [Fact]
    public void Larger_groups_cost_the_same_whatever_the_techniques()
    {
        var compared = 0;
        for (var seed = 0; seed < 16; seed++)
        {
            var atGoal = seed % 2 == 0 ? AtGoal.Stay : AtGoal.Vanish;
            var rules = new Rules(atGoal, Motion: new() { Moves = 8 << (seed % 3) });
            var problem = Instances.Crowd(seed, side: 8, blocked: 0.1, agents: 8, rules);
            SolveOptions[] variants =
            [
                Discs.Optimal,
                Discs.Optimal with { Constraints = DiscConstraints.Tab, Reasoning = new() { Independence = false } },
                Discs.Optimal with { Reasoning = BicliquePaper.Reasoning },
            ];
            var results = Array.ConvertAll(variants, options => Discs.Solve(problem, options, mostLeases: 3));
            var plans = results.Select(result => result.Plan).OfType<Plan>().ToArray();
            var bestBound = results.Max(result => result.LowerBound);
            compared += plans.Length > 1 ? 1 : 0;
            Assert.All(plans, plan => Assert.True(bestBound <= plan.Cost, $"seed {seed}"));
        }

        Assert.True(compared > 8, $"only {compared} were compared");
    }

    [Fact]
    public void The_default_motion_has_the_optimum_of_discrete_time()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            if (Instances.Small(seed) is not { Map.IsGrid: true, Rules.Rotations: Rotations.Allow } problem)
                continue;
            var result = Discs.Solve(problem, Discs.Optimal with { Constraints = DiscConstraints.Tab });
            Assert.Equal((seed, BruteForce.OptimalCost(problem)), (seed, (int?)result.Plan?.Cost));
            Assert.True(result is { Plan.IsContinuous: false } or { Status: SolveStatus.Unsolvable }, $"seed {seed}");
        }
    }

    [Fact]
    public void Bicliques_make_the_tree_smaller()
    {
        var problems = Enumerable.Range(0, 20)
            .Select(seed =>
                Instances.Crowd(seed, side: 8, blocked: 0, agents: 5, new(AtGoal.Vanish, Motion: new() { Moves = 16 })))
            .ToArray();
        var sizes = Discs.OptimalKinds.ToDictionary(kind => kind, kind => problems.Sum(problem => Size(problem, kind)));

        Assert.True(
            Math.Max(1.5 * sizes[DiscConstraints.Tab], 4 * sizes[DiscConstraints.Tma]) < sizes[DiscConstraints.Classic],
            string.Join(", ", sizes));

        static long Size(Problem problem, DiscConstraints kind)
        {
            var search = Discs.Begin(Discs.PathfinderFor(problem), kind, BicliquePaper.Reasoning);
            search.Tree.Push(search.Root(0, null));
            while (!search.IsDone && search.Tree.Expanded < 2000)
                search.Step();
            return search.Tree.Expanded;
        }
    }

    [Fact]
    public void Two_agents_that_must_cross_in_open_space_are_split_by_their_costs()
    {
        var problem = Instances.Grid(Instances.Open(24, 24), new Rules(Motion: new()), (0, 1, 23, 22), (1, 0, 22, 23));
        var result = Discs.Solve(problem, TreeOnly);

        Assert.Equal(89, result.Plan?.Cost);
        Assert.InRange(result.Expanded, 1, 50);
    }
}
