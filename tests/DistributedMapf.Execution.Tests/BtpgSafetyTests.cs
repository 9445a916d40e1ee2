namespace DistributedMapf.Execution.Tests;

public class BtpgSafetyTests
{
    private const int PlansForEachCase = 500;
    private static readonly int?[] BatchSizes = [1, 2, 5, 64, null];

    public static TheoryData<GraphMethod, ExecutionModel> Cases => new()
    {
        { GraphMethod.Max, ExecutionModel.Strict },
        { GraphMethod.Max, ExecutionModel.Lockstep },
        { GraphMethod.Optimized, ExecutionModel.Strict },
        { GraphMethod.Optimized, ExecutionModel.Lockstep },
        { GraphMethod.Naive, ExecutionModel.Strict },
        { GraphMethod.Naive, ExecutionModel.Lockstep },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void No_order_of_moves_collides_or_deadlocks(GraphMethod method, ExecutionModel model)
    {
        var pairs = 0;
        var firstSeed = (int)method * PlansForEachCase;
        for (var seed = firstSeed; seed < firstSeed + PlansForEachCase; seed++)
        {
            var plan = SmallPlans.Tiny(seed, rotations: model == ExecutionModel.Lockstep);
            var graphs = Variants(new() { Method = method, Model = model, KeepHarmfulPairs = true })
                .Select(options => Carrier.Build(plan, options).Graph);
            foreach (var graph in graphs.DistinctBy(graph => string.Join(' ', graph.Pairs)))
            {
                Assert.Equal((seed, null), (seed, BruteForce.FindFault(graph)));
                pairs += graph.Pairs.Count;
            }
        }

        Assert.True(pairs > PlansForEachCase, $"only {pairs} pairs were tried");
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Larger_crowds_are_safe_too(GraphMethod method, ExecutionModel model)
    {
        for (var seed = 0; seed < PlansForEachCase / 50; seed++)
        {
            var plan = SmallPlans.Walk(
                new(seed),
                7,
                7,
                10 + (2 * seed % 20),
                20,
                rotations: model == ExecutionModel.Lockstep);
            var graph = Carrier.Build(
                plan,
                new()
                {
                    Method = method,
                    Model = model,
                    KeepHarmfulPairs = true,
                    BatchSize = BatchSizes[seed % BatchSizes.Length],
                }).Graph;
            Assert.Equal((seed, null), (seed, SatOracle.FindFault(graph)));
            Assert.Equal((seed, null), (seed, BruteForce.FindFaultAtRandom(graph, 10)));
            GraphSafety.Check(graph);
        }
    }

    /// <summary>
    /// If the named rule is left out, each of these plans gets a graph with a cycle of waits whose positions agree.
    /// Some order of moves reaches that deadlock in all but seed 976, which only the product's own check refuses.
    /// </summary>
    [Theory]
    [InlineData("a later pass searches from the positions whose clocks it loosens", 8, 16, 1, ExecutionModel.Strict)]
    [InlineData("a later pass searches from the positions whose clocks it loosens", 8, 16, 2, ExecutionModel.Lockstep)]
    [InlineData("a check is repeated if a group upstream of it was settled again", 8, 16, 927, ExecutionModel.Strict)]
    [InlineData("a check is repeated if a group upstream of it was settled again", 8, 16, 976, ExecutionModel.Lockstep)]
    [InlineData("a position that led only to a rotation is no dead end", 8, 16, 4, ExecutionModel.Lockstep)]
    [InlineData("a position that led only to a rotation is no dead end", 8, 16, 8, ExecutionModel.Lockstep)]
    [InlineData("a rotation cannot step two agents into one opposite pair", 5, 7, 113, ExecutionModel.Lockstep)]
    [InlineData("a rotation cannot step two agents into one opposite pair", 5, 7, 298, ExecutionModel.Lockstep)]
    public void Rare_traps_are_avoided(string rule, int side, int agents, int seed, ExecutionModel model)
    {
        var plan = SmallPlans.Walk(
            new(seed),
            side,
            side,
            agents,
            3 * side,
            rotations: model == ExecutionModel.Lockstep);
        var graph = Carrier.Build(
            plan,
            new() { Model = model, StepBudget = null, BatchSize = 64, KeepHarmfulPairs = true }).Graph;
        Assert.Equal((rule, null), (rule, SatOracle.FindFault(graph)));
        Assert.Equal((rule, null), (rule, Record.Exception(() => GraphSafety.Check(graph))));
        Assert.Equal(
            (rule, null),
            (rule, agents < 8 ? BruteForce.FindFault(graph) : BruteForce.FindFaultAtRandom(graph, 20)));
    }

    [Fact]
    public void The_random_plans_hold_rotations_and_every_shape_of_group()
    {
        var graphs = Enumerable.Range(0, 500)
            .Select(seed =>
                Carrier.Build(SmallPlans.Tiny(seed, rotations: true), new() { KeepHarmfulPairs = true }).Graph)
            .ToList();
        var pairs = graphs.SelectMany(graph => graph.Pairs).ToList();
        Assert.InRange(graphs.Count(graph => graph.Model == ExecutionModel.Lockstep), 20, 480);
        Assert.True(pairs.Count(pair => pair.Opposite) > 20);
        Assert.True(pairs.Count(pair => pair is { Opposite: false, Length: > 1 }) > 20);
        Assert.True(graphs.Count(DoublesBack) > 20);

        static bool DoublesBack(ExecutionGraph graph) =>
            new GraphExplainer(graph).Explain(0, 1).Any(group => group.Reason == FixedReason.DoublesBack);
    }

    [Theory]
    [InlineData(ExecutionModel.Strict)]
    [InlineData(ExecutionModel.Lockstep)]
    public void Each_group_that_a_locally_maximal_graph_leaves_fixed_has_a_witness(ExecutionModel model)
    {
        var witnesses = 0;
        var reached = 0;
        var lockstep = model == ExecutionModel.Lockstep;
        for (var seed = 0; seed < 2 * PlansForEachCase; seed++)
        {
            var isTiny = seed % 10 != 0;
            var plan = isTiny ? SmallPlans.Tiny(seed, lockstep) : SmallPlans.Walk(new(seed), 6, 6, 14, 14, lockstep);
            var result = Carrier.Build(
                plan,
                new()
                {
                    Model = model,
                    StepBudget = null,
                    KeepHarmfulPairs = true,
                    BatchSize = BatchSizes[seed / 10 % BatchSizes.Length],
                });
            Assert.Equal((seed, true, 0), (seed, result.LocallyMaximal, result.Undecided));
            var pairable = Explanations.OfAllFixedGroups(result.Graph)
                .Where(group => group.Reason is not (FixedReason.StartOrGoal or FixedReason.DoublesBack));
            foreach (var group in pairable)
            {
                var wrong = Orders.WithPairs(result.Graph, [.. result.Graph.Pairs, group.Group]);
                Assert.Equal(
                    (seed, FixedReason.Deadlock, null),
                    (seed, group.Reason, Orders.FlawOfDeadlock(wrong, group.Deadlock)));
                if (!isTiny)
                    continue;
                witnesses++;
                if (BruteForce.FindFault(wrong) is not null)
                    reached++;
            }
        }

        // A witness's positions agree with each other, which nearly always means that some order of moves reaches them.
        Assert.True(
            witnesses > 100 && reached > witnesses * 0.9,
            $"brute force reached {reached} of {witnesses} witnesses");
    }

    [Fact]
    public void A_graph_stopped_after_any_number_of_leases_is_safe_and_claims_no_more_than_is_so()
    {
        var cutShort = 0;
        for (var seed = 0; seed < PlansForEachCase / 25; seed++)
        {
            var plan = SmallPlans.Walk(new(seed), 5, 5, 5, 12, rotations: true);
            for (var leases = 0; ; leases++)
            {
                var result = Carrier.Run(
                    new GraphComputation(plan, new() { BatchSize = 8, KeepHarmfulPairs = true }),
                    leases);
                Assert.Equal((seed, null), (seed, BruteForce.FindFault(result.Graph)));
                if (result.LocallyMaximal)
                {
                    var fixedGroups = Explanations.OfAllFixedGroups(result.Graph);
                    Assert.DoesNotContain(fixedGroups, group => group.Reason == FixedReason.NoDeadlock);
                }

                if (result.Status == RunStatus.Complete)
                    break;
                cutShort += result.Undecided > 0 ? 1 : 0;
            }
        }

        Assert.True(cutShort > 20);
    }

    private static IEnumerable<GraphOptions> Variants(GraphOptions options)
    {
        foreach (var size in BatchSizes)
        {
            var sized = options with { BatchSize = size };
            yield return sized;
            yield return sized with { FirstPassOnly = true };
            yield return sized with { Groups = false };
            yield return sized with { StepBudget = 2 };
        }
    }
}
