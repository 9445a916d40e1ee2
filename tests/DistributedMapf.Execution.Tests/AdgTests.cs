namespace DistributedMapf.Execution.Tests;

public class AdgTests
{
    private static readonly Plan Rotation = SmallPlans.Of("s A B", "B B C", "C C A");

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void All_three_constructions_order_the_actions_alike_and_scp_gives_each_at_most_one_dependency(
        bool keepWaits)
    {
        var dropped = 0;
        for (var seed = 0; seed < 200; seed++)
        {
            var plan = SmallPlans.Tiny(seed, rotations: false);
            var scp = Build(plan, GraphMethod.Scp, keepWaits);
            var cp = Build(plan, GraphMethod.Cp, keepWaits);
            var exhaustive = Build(plan, GraphMethod.Exhaustive, keepWaits);
            Assert.Equal(exhaustive.Edges, cp.Edges);
            Assert.Equal(Orders.AllType2Edges(exhaustive).ToHashSet(), exhaustive.Edges.ToHashSet());
            Assert.Equal(Precedence(exhaustive), Precedence(scp));
            Assert.Equal(scp.Edges.Count, scp.Edges.DistinctBy(edge => (edge.To, edge.ToIndex)).Count());
            Assert.Equal(
                plan.PathOf(0).Where((place, time) => keepWaits || time == 0 || place != plan.PathOf(0)[time - 1]),
                scp.RouteOf(0));
            Assert.Null(BruteForce.FindFaultAtRandom(scp, 2));
            dropped += cp.Edges.Count - scp.Edges.Count;
        }

        Assert.True(dropped > 200);
    }

    [Fact]
    public void Waits_add_no_order_between_moves()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var plan = SmallPlans.Tiny(seed, rotations: false);
            var with = Build(plan, GraphMethod.Exhaustive, keepWaits: true);
            var without = Build(plan, GraphMethod.Scp, keepWaits: false);
            Assert.Equal(Precedence(without), Precedence(with));
            Assert.Equal(Makespans(without), Makespans(with));
        }
    }

    [Fact]
    public void A_rotation_is_refused_with_who_where_when_and_the_mend()
    {
        var message = Assert.Throws<InputException>(() => Build(Rotation, GraphMethod.Scp, keepWaits: false)).Message;
        Assert.Equal(
            $"agents 0, 1 and 2 step at once in a ring through B at step 2, so the plan has no acyclic ADG; "
            + $"plan again with {Mention.Rotations.SetTo(Rotations.Forbid)}",
            message);
    }

    [Fact]
    public void A_rotation_makes_the_model_lockstep_unless_strict_is_asked_for()
    {
        var graph = GraphBuilder.Build(Rotation).Graph;
        Assert.Equal(ExecutionModel.Lockstep, graph.Model);
        Assert.Equal(2, Simulator.Run(graph, new() { Delays = new() { Share = 0 } }).Tpg);
        var refusal = Assert.Throws<InputException>(() =>
            GraphBuilder.Build(Rotation, new() { Model = ExecutionModel.Strict }));
        Assert.Contains("GraphOptions.Model = Lockstep", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2.6, 2.6, "a b c d")]
    [InlineData(4.8, 2.6, "a b b b c d")]
    [InlineData(3.8, 3.6, "a X b", "c c c X d")]
    [InlineData(3.6, 3.6, "a X b", "c c X d")]
    [InlineData(4.4, 4.4, "a b X c", "d e f X g")]
    public void A_move_takes_a_second_or_less_when_another_is_free_to_follow(
        double withWaits,
        double withoutWaits,
        params string[] paths) =>
        Assert.Equal(
            (withWaits, withoutWaits),
            Makespans(Build(SmallPlans.Of(paths), GraphMethod.Scp, keepWaits: false)));

    private static ExecutionGraph Build(Plan plan, GraphMethod method, bool keepWaits) =>
        Carrier.Build(plan, new() { Kind = GraphKind.Adg, Method = method, KeepWaits = keepWaits }).Graph;

    private static (double?, double?) Makespans(ExecutionGraph graph)
    {
        var result = Carrier.Run(new SimulationComputation(graph, new() { Seeds = 1 }));
        return (result.MakespanWithWaits, result.MakespanWithoutWaits);
    }

    /// <summary>
    /// For each move, the planned time of the last action of each agent that must end before it does.
    /// </summary>
    private static List<string> Precedence(ExecutionGraph graph) =>
    [
        .. from agent in Enumerable.Range(0, graph.Names.Count)
           let route = graph.RouteOf(agent)
           from index in Enumerable.Range(1, route.Count - 1)
           where route[index] != route[index - 1]
           select string.Join(
               ' ',
               Orders.Implied(graph, [new(agent, index)]).Select((least, other) => graph.TimesOf(other)[least])),
    ];
}
