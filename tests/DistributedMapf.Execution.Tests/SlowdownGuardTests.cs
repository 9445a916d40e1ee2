namespace DistributedMapf.Execution.Tests;

public class SlowdownGuardTests
{
    [Fact]
    public void Where_first_come_first_served_loses_time_the_default_graph_does_not()
    {
        var losing = 0;
        var mended = 0;
        foreach (var plan in Enumerable.Range(0, 12).Select(Crowd))
        {
            if (Improvement(Carrier.Build(plan, new() { KeepHarmfulPairs = true, FirstPassOnly = true })) > -0.01)
                continue;
            losing++;
            var guarded = Carrier.Build(plan, new());
            Assert.True(Improvement(guarded) >= 0);
            Assert.True(guarded is { Harmful: > 0, LocallyMaximal: false });
            Assert.Null(BruteForce.FindFaultAtRandom(guarded.Graph, 3));
            mended += guarded.Pairs > 0 ? 1 : 0;
        }

        Assert.True(losing >= 2 && mended >= 1, $"{losing} plans lost time, and {mended} of them kept some pairs");
    }

    [Fact]
    public void A_pair_that_only_ever_loses_time_is_left_fixed_and_its_neighbours_are_kept()
    {
        // Agent 1 can slip into X early, only to wait there for its goal, which 2 leaves late; and so hold up 0.
        var plan = SmallPlans.Of("a b c X d e f", "s s s s X X X X G", "p q r t u v w G z", "h Y i", "j j Y k");
        var options = new GraphOptions { Delays = new() { Share = 0.2 } };
        Assert.Equal(2, Carrier.Build(plan, options with { KeepHarmfulPairs = true }).Pairs);
        var result = Carrier.Build(plan, options);
        Assert.Equal([new SharedRun(3, 1, 4, 1, 1, false)], result.Graph.Pairs);
        Assert.Equal((1, 0, false), (result.Harmful, result.Undecided, result.LocallyMaximal));

        // Cut short at any point, the graph is judged all the same.
        for (var leases = 0; leases < 12; leases++)
        {
            Assert.DoesNotContain(
                Carrier.Run(new GraphComputation(plan, options), leases).Graph.Pairs,
                pair => pair.First == 0);
        }
    }

    private static Plan Crowd(int seed) => SmallPlans.Walk(new(seed), 7, 7, 30, 25, rotations: false);

    private static double Improvement(GraphResult result) =>
        Carrier.Run(new SimulationComputation(result.Graph, new() { Seeds = 400 })).Improvement;
}
