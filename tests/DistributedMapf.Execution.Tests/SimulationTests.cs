namespace DistributedMapf.Execution.Tests;

public class SimulationTests
{
    [Fact]
    public void Every_run_matches_robots_that_ask_the_interlocking()
    {
        var delays = new DelayModel { Share = 0.3 };
        var reversed = 0;
        for (var seed = 0; seed < 60; seed++)
        {
            var graph = Carrier.Build(
                SmallPlans.Walk(new(seed), 7, 7, 12, 18, rotations: false),
                new() { KeepHarmfulPairs = true }).Graph;
            var trace = SimulationTrace.Of(graph, delays, seed);
            Assert.Equal(Execute(graph, delays, seed), trace.Btpg);
            Assert.Equal(Execute(Orders.WithPairs(graph), delays, seed), trace.Tpg);

            var result = Carrier.Run(
                new SimulationComputation(graph, new() { Seed = seed, Seeds = 1, Delays = delays }));
            Assert.Equal(
                (trace.Tpg.Average(times => times[^1]), trace.Btpg.Average(times => times[^1])),
                (result.Tpg, result.Btpg));
            var reversedPairs = graph.Pairs.Count(pair =>
                trace.Btpg[pair.Second][pair.SecondIndex] < trace.Btpg[pair.First][pair.FirstIndex]);
            Assert.Equal(reversedPairs, result.UsedPairs);
            reversed += (int)result.UsedPairs;
        }

        Assert.True(reversed > 60);
    }

    [Fact]
    public void Lockstep_runs_never_put_two_agents_in_one_place_and_finish_under_the_heaviest_delays()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var graph = Carrier.Build(
                SmallPlans.Walk(new(seed), 5, 5, 16, 12, rotations: true),
                new() { KeepHarmfulPairs = true }).Graph;
            var trace = SimulationTrace.Of(
                graph, seed % 2 == 0 ? new() : new() { Share = 1, Chance = 0.9, Steps = 10_000 }, seed);
            foreach (var step in trace.Btpg.SelectMany(times => times).Distinct())
            {
                Assert.Distinct(
                    trace.Btpg.Select((times, agent) => graph.RouteOf(agent)[times.Count(time => time <= step) - 1]));
            }
        }
    }

    [Fact]
    public void The_default_delays_stop_a_tenth_of_the_agents_for_five_steps_three_times_in_ten()
    {
        var streams = DelayStream.ForFleet(30, new(), seed: 1);
        Assert.Equal(3, streams.Count(stream => stream.IsSlow));
        Assert.Equal(4, DelayStream.ForFleet(31, new(), seed: 1).Count(stream => stream.IsSlow));
        Assert.All(streams, stream =>
        {
            var expectedPace = stream.IsSlow ? 1 + (5 * 0.3 / 0.7) : 1;
            Assert.Equal(expectedPace, stream.ArrivalAlone(100_000) / 100_000.0, tolerance: 0.05);
        });
    }

    [Fact]
    public void Pairs_win_time_back_and_the_interval_narrows_with_more_seeds()
    {
        var graph = GraphBuilder.Build(SmallPlans.Of("a b c d X Y Z g h", "n o p q r X Y Z u")).Graph;
        var few = Simulator.Run(graph, new() { Seeds = 40 });
        var many = Simulator.Run(graph, new() { Seeds = 4000 });
        Assert.InRange(few.ImprovementMargin / many.ImprovementMargin ?? 0, 6, 16);
        Assert.True(many.Improvement > many.ImprovementMargin && many.Btpg < many.Tpg);
        Assert.Null(many.MakespanWithWaits);
    }

    [Fact]
    public void With_no_delays_there_is_nothing_to_win_back()
    {
        var result = Simulator.Run(
            GraphBuilder.Build(SmallPlans.Of("w X e", "n n X s")).Graph,
            new() { Delays = new() { Chance = 0 } });
        Assert.Equal(
            (2.5, 2.5, 2.5, 0.0, null),
            (result.Tpg, result.Btpg, result.Ideal, result.Improvement, result.ImprovementMargin));
    }

    [Theory]
    [InlineData(2, 12.706)]
    [InlineData(12, 2.201)]
    [InlineData(100, 1.984)]
    public void The_interval_is_students(int count, double t)
    {
        // Samples of 1 and -1 in equal numbers have a standard error of 1 / sqrt(count - 1).
        var margin = SeedOutcome.Margin([.. Enumerable.Range(0, count).Select(sample => sample % 2 == 0 ? 1.0 : -1.0)]);
        Assert.Equal(t, margin * Math.Sqrt(count - 1) ?? 0, tolerance: 0.001);
    }

    /// <summary>Follows the graph as robots would, each asking before every move.</summary>
    private static long[][] Execute(ExecutionGraph graph, DelayModel delays, int seed)
    {
        var robots = new Interlocking(graph);
        var streams = DelayStream.ForFleet(graph.Names.Count, delays, seed);
        long[][] arrivals = [.. graph.Names.Select((_, agent) => new long[robots.GoalOf(agent) + 1])];
        for (var step = 1; Unfinished().Any(); step++)
        {
            Assert.True(step < 10_000, "the agents deadlock");
            var ready = Unfinished()
                .Where(agent => streams[agent].NextFree(step) == step)
                .OrderBy(agent => graph.TimesOf(agent)[robots.ReachedBy(agent) + 1])
                .ToList();
            while (ready.RemoveAll(agent => TryMove(agent, step)) > 0)
                continue;
        }

        return arrivals;

        IEnumerable<int> Unfinished() =>
            Enumerable.Range(0, streams.Length).Where(agent => robots.ReachedBy(agent) < robots.GoalOf(agent));

        bool TryMove(int agent, int step)
        {
            if (!robots.ExtendClearance(agent, lookahead: 1))
                return false;
            arrivals[agent][robots.ClearedTo(agent)] = step;
            return robots.Report(agent, robots.ClearedTo(agent));
        }
    }
}
