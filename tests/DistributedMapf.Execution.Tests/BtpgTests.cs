namespace DistributedMapf.Execution.Tests;

public class BtpgTests
{
    private static readonly GraphOptions EverySafePair = new() { KeepHarmfulPairs = true };

    // If 1 took B before 0, and 2 took C before 1, each agent could stand on its first crossing and want the next
    // one's.
    private static readonly Plan Triangle = SmallPlans.Of(
        "s0 A B g0", "s1 s1 s1 s1 B C g1", "s2 s2 s2 s2 s2 s2 s2 C A g2");
    private static readonly SharedRun AtB = new(0, 2, 1, 1, 1, false);
    private static readonly SharedRun AtC = new(1, 2, 2, 1, 1, false);

    [Fact]
    public void A_crossing_becomes_a_pair_and_needs_no_edge()
    {
        var result = GraphBuilder.Build(SmallPlans.Of("w X e", "n n X s"));
        Assert.Equal([new SharedRun(0, 1, 1, 1, 1, false)], result.Graph.Pairs);
        Assert.Empty(result.Graph.Edges);
        Assert.Equal(
            (1L, 1, 1, 1L, 0, true),
            (
                result.Type2Edges,
                result.Groups,
                result.Pairs,
                result.PairedEdges,
                result.Undecided,
                result.LocallyMaximal));
        Assert.Equal([0, 2, 3], result.Graph.TimesOf(1));
        Assert.Equal(ExecutionModel.Strict, result.Graph.Model);
    }

    [Theory]
    [InlineData("n n A B C s", false)]
    [InlineData("n n n n C B A s", true)]
    public void A_run_is_paired_whole_but_only_with_groups(string second, bool opposite)
    {
        var plan = SmallPlans.Of("w A B C e", second);
        Assert.Equal([new SharedRun(0, 1, 1, 1, 3, opposite)], Carrier.Build(plan, EverySafePair).Graph.Pairs);
        var single = Carrier.Build(plan, EverySafePair with { Groups = false });
        Assert.Equal((0, 3, false), (single.Pairs, single.Graph.Edges.Count, single.LocallyMaximal));
    }

    [Theory]
    [InlineData("X e", "n X s", FixedReason.StartOrGoal, "agent 0 starts there")]
    [InlineData("w X e", "n n X", FixedReason.StartOrGoal, "agent 1 ends there")]
    [InlineData("w A B A e", "n n n n A B s", FixedReason.DoublesBack, "doubles back")]
    public void Some_groups_can_never_be_pairs(string first, string second, FixedReason reason, string words)
    {
        var result = GraphBuilder.Build(SmallPlans.Of(first, second));
        Assert.Equal((1, 0, true), (result.Groups, result.Pairs, result.LocallyMaximal));
        var explanations = new GraphExplainer(result.Graph).Explain(1, 0);
        Assert.NotEmpty(explanations);
        Assert.All(explanations, explanation =>
        {
            Assert.Equal(reason, explanation.Reason);
            Assert.Contains(words, explanation.Message, StringComparison.Ordinal);
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(64)]
    public void Two_reversals_that_are_safe_alone_are_not_both_made(int batchSize)
    {
        var graph = Carrier.Build(Triangle, EverySafePair with { BatchSize = batchSize }).Graph;
        Assert.Null(BruteForce.FindFault(Orders.WithPairs(graph, AtB)));
        Assert.Null(BruteForce.FindFault(Orders.WithPairs(graph, AtC)));
        Assert.Equal("deadlock at 1 1 1", BruteForce.FindFault(Orders.WithPairs(graph, AtB, AtC)));
        Assert.Single(graph.Pairs.Intersect([AtB, AtC]));
        Assert.Null(BruteForce.FindFault(graph));
    }

    [Fact]
    public void In_lockstep_the_same_three_agents_step_at_once_so_both_reversals_are_made()
    {
        var graph = Carrier.Build(Triangle, EverySafePair with { Model = ExecutionModel.Lockstep }).Graph;
        Assert.Equal(3, graph.Pairs.Count);
        Assert.Null(BruteForce.FindFault(graph));
    }

    [Fact]
    public void The_explanation_shows_the_deadlock()
    {
        var explanation = Assert.Single(new GraphExplainer(Carrier.Build(Triangle, EverySafePair).Graph).Explain(0, 1));
        Assert.Equal((AtB, FixedReason.Deadlock), (explanation.Group, explanation.Reason));
        Assert.Equal([new(0, 1), new(1, 1), new StuckAgent(2, 1)], explanation.Deadlock);
        Assert.Equal(
            """
            agent 0 (step 2) passes B before agent 1 (step 4): if agent 1 could go first, they could deadlock:
              agent 0 at A (index 1) waits to enter B after agent 1
              agent 1 at B (index 1) waits to enter C after agent 2
              agent 2 at C (index 1) waits to enter A after agent 0
            """,
            explanation.Message);
    }

    [Fact]
    public void The_explanation_says_when_nothing_forbids_a_pair()
    {
        var explainer = new GraphExplainer(GraphBuilder.Build(Triangle, new() { Kind = GraphKind.Tpg }).Graph);
        Assert.Equal(FixedReason.NoDeadlock, Assert.Single(explainer.Explain(0, 1)).Reason);
        Assert.Contains(
            "from 0 to 2",
            Assert.Throws<InputException>(() => explainer.Explain(0, 3)).Message,
            StringComparison.Ordinal);
    }

    /// <summary>
    /// Agents 1 to 4 of the BTPG-max paper's Figure 2 are 0 to 3 here. Reversing Q closes the cycle 2, 3, 0, 1, in
    /// which 1 stands on C. But 1 gets to C only by way of P, and 2 is stuck on P; only BTPG-max sees that.
    /// </summary>
    [Theory]
    [InlineData(GraphMethod.Max, true)]
    [InlineData(GraphMethod.Optimized, false)]
    [InlineData(GraphMethod.Naive, false)]
    public void Only_max_finds_the_pair_of_the_papers_figure_2(GraphMethod method, bool found)
    {
        var plan = SmallPlans.Of("s0 S S S C g0", "s1 P C C R", "P Q y R g2", "s3 s3 Q Q S g3");
        var result = Carrier.Build(plan, EverySafePair with { Method = method });
        Assert.Equal((found, found), (result.Graph.Pairs.Contains(new(2, 1, 3, 1, 1, false)), result.LocallyMaximal));
        Assert.Null(BruteForce.FindFault(result.Graph));
    }

    [Fact]
    public void Each_method_and_the_later_passes_find_more_pairs_than_the_one_before()
    {
        var plans = Enumerable.Range(0, 20)
            .Select(seed => SmallPlans.Walk(new(seed), 8, 8, 16, 20, rotations: false))
            .ToList();
        GraphOptions[] ladder =
        [
            new() { Method = GraphMethod.Naive },
            new() { Method = GraphMethod.Optimized },
            new() { FirstPassOnly = true },
            new(),
        ];
        var pairs = ladder.Select(options =>
            plans.Sum(plan => Carrier.Build(plan, options with { KeepHarmfulPairs = true }).Pairs)).ToList();
        Assert.Equal(pairs.Distinct().Order(), pairs);
    }

    [Fact]
    public void A_spent_budget_leaves_groups_undecided_and_the_graph_not_maximal()
    {
        var plan = SmallPlans.Walk(new(1), 8, 8, 20, 20, rotations: false);
        var starved = Carrier.Build(plan, EverySafePair with { StepBudget = 1 });
        var unlimited = Carrier.Build(plan, EverySafePair with { StepBudget = null });
        Assert.True(starved is { Undecided: > 0, LocallyMaximal: false } && starved.Pairs < unlimited.Pairs);
        Assert.True(unlimited is { Undecided: 0, LocallyMaximal: true });
        Assert.True(
            Carrier.Build(plan, EverySafePair with { FirstPassOnly = true }) is { Passes: 1, LocallyMaximal: false });
    }

    [Fact]
    public void The_counts_are_those_of_the_definition()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var result = Carrier.Build(SmallPlans.Tiny(seed, rotations: true), EverySafePair);
            var edges = Orders.AllType2Edges(result.Graph);
            Assert.Equal((edges.Count, Orders.CountGroups(edges)), ((int)result.Type2Edges, result.Groups));
            Assert.Equal(result.PairedEdges, edges.Intersect(result.Graph.Pairs.SelectMany(Orders.EdgesOf)).Count());
        }
    }
}
