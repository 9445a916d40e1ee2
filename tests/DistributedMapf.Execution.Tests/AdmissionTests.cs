using System.Text.Json;

namespace DistributedMapf.Execution.Tests;

public class AdmissionTests
{
    private static readonly Plan Crossing = SmallPlans.Of("w X e", "n n X s");

    public static TheoryData<ComputeOptions, string> WrongOptions => new()
    {
        { new GraphOptions { Method = GraphMethod.Scp }, "GraphOptions.Kind = Adg" },
        { new GraphOptions { Kind = GraphKind.Adg, Method = GraphMethod.Max }, "scp, cp or exhaustive" },
        { new GraphOptions { Kind = GraphKind.Tpg, Method = GraphMethod.Max }, "no method" },
        { new GraphOptions { Kind = GraphKind.Adg, Model = ExecutionModel.Lockstep }, "always strict" },
        { new GraphOptions { KeepWaits = true }, "only an ADG" },
        { new GraphOptions { StepBudget = 0 }, "step budget" },
        { new GraphOptions { BatchSize = 0 }, "batch size" },
        { new GraphOptions { Delays = new() { Share = double.NaN } }, "share" },
        { new SimulationOptions { Delays = new() { Chance = 1 } }, "chance" },
        { new SimulationOptions { Delays = new() { Steps = 0 } }, "must last" },
        { new SimulationOptions { Seeds = 0 }, "seeds" },
    };

    [Theory]
    [MemberData(nameof(WrongOptions), DisableDiscoveryEnumeration = true)]
    public void A_wrong_option_is_refused(ComputeOptions options, string cause)
    {
        var refusal = Assert.Throws<InputException>(Compute);
        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);

        void Compute()
        {
            if (options is GraphOptions graph)
                GraphBuilder.Build(Crossing, graph);
            else
                Simulator.Run(GraphBuilder.Build(Crossing).Graph, (SimulationOptions)options);
        }
    }

    [Theory]
    [InlineData("a X b", "c X d", "agents 0 and 1 collide in X at step 1")]
    [InlineData("a b", "b a", "agents 0 and 1 swap a and b at step 1")]
    [InlineData("a X", "c c X d", "agents 0 and 1 collide in X at step 2")]
    public void An_invalid_plan_is_refused_for_every_kind(string first, string second, string cause)
    {
        var plan = SmallPlans.Of(first, second);
        Assert.All(Enum.GetValues<GraphKind>(), kind =>
        {
            var refusal = Assert.Throws<InputException>(() => GraphBuilder.Build(plan, new() { Kind = kind }));
            Assert.StartsWith(cause, refusal.Message, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void A_plan_of_vanishing_agents_is_taken_only_if_they_could_as_well_stay()
    {
        Assert.Equal(1, GraphBuilder.Build(Vanishing(Crossing)).Pairs);
        Assert.Contains(
            "Rules.AtGoal = Stay",
            Assert.Throws<InputException>(() => GraphBuilder.Build(Vanishing(SmallPlans.Of("a X", "c c c X d"))))
                .Message,
            StringComparison.Ordinal);

        static Plan Vanishing(Plan plan) =>
            new(plan.Names.Select((name, agent) => (name, plan.PathOf(agent).AsEnumerable())), AtGoal.Vanish);
    }

    [Theory]
    [InlineData(GraphKind.Btpg, null)]
    [InlineData(GraphKind.Tpg, null)]
    [InlineData(GraphKind.Adg, GraphMethod.Exhaustive)]
    public void Agents_that_never_move_make_a_graph(GraphKind kind, GraphMethod? method)
    {
        var graph = GraphBuilder.Build(SmallPlans.Of("a", "b b"), new() { Kind = kind, Method = method }).Graph;
        Assert.Equal((0, 100, 0.0), (graph.Edges.Count, Simulator.Run(graph).Seeds, Simulator.Run(graph).Btpg));
    }

    [Fact]
    public void Routes_too_long_for_the_clocks_still_give_a_safe_graph_and_an_explanation()
    {
        var lead = Enumerable.Range(0, 70_000).ToList();
        string[] tails = ["A B g0", "w1 w1 w1 B C g1", "w2 w2 w2 w2 w2 w2 C A g2"];
        var paths = tails.Select((tail, agent) => $"{LeadOf(agent)} {tail}");
        var result = Carrier.Build(SmallPlans.Of([.. paths]), new() { KeepHarmfulPairs = true });
        Assert.Equal((2, false), (result.Pairs, result.LocallyMaximal));
        Assert.Equal(
            [70_000, 70_001, 70_001],
            Assert.Single(new GraphExplainer(result.Graph).Explain(0, 1)).Deadlock.Select(member => member.Index));

        string LeadOf(int agent) => string.Join(' ', lead.Select(step => $"{agent}.{step % 2}"));
    }

    [Fact]
    public void Options_survive_json()
    {
        var graph = new GraphOptions
        {
            Method = GraphMethod.Naive,
            Groups = false,
            StepBudget = null,
            Delays = new() { Steps = 2 },
            TimeLimit = TimeSpan.FromSeconds(3),
        };
        Assert.Equal(graph, JsonSerializer.Deserialize<GraphOptions>(JsonSerializer.Serialize(graph)));
    }
}
