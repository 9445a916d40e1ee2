namespace DistributedMapf.Execution.Tests;

public sealed class InterlockingTests
{
    [Theory]
    [InlineData(GraphKind.Btpg, false)]
    [InlineData(GraphKind.Tpg, false)]
    [InlineData(GraphKind.Adg, false)]
    [InlineData(GraphKind.Adg, true)]
    public void A_robot_is_cleared_just_when_the_edges_and_the_winners_of_pairs_allow_and_all_arrive(
        GraphKind kind,
        bool keepWaits)
    {
        var switched = 0;
        for (var seed = 0; seed < 400; seed++)
        {
            var random = new Random(seed);
            var plan = seed % 4 > 0
                ? SmallPlans.Tiny(seed, rotations: false)
                : SmallPlans.Walk(random, 8, 8, 12, 20, rotations: false);
            var graph = GraphBuilder.Build(
                plan,
                new() { Kind = kind, KeepWaits = keepWaits, KeepHarmfulPairs = true, Workers = 1 }).Graph;
            switched += Drive(graph, random);
        }

        Assert.Equal(kind == GraphKind.Btpg, switched > 0);
    }

    [Fact]
    public void A_robot_keeps_a_place_that_its_clearance_passes_twice_until_it_has_left_it_again()
    {
        var routes = RouteSet.Of(SmallPlans.Of("A B A C", "d d d d A"));
        var robots = new Interlocking(new ExecutionGraph(GraphKind.Tpg, ExecutionModel.Strict, routes, [], []));
        robots.ExtendClearance(0, lookahead: 3);

        robots.Report(0, 1);
        Assert.Equal(0, robots.BlockerOf(1));
        robots.Report(0, 3);
        Assert.Null(robots.BlockerOf(1));
    }

    [Fact]
    public void An_overrun_closes_the_rest_of_that_route_and_nothing_else_until_it_is_cleared()
    {
        var robots = new Interlocking(
            GraphBuilder.Build(
                SmallPlans.Of("a a a b X Y c", "n Y s", "m X t", "p q r"),
                new() { Kind = GraphKind.Tpg }).Graph);
        robots.ExtendClearance(2, lookahead: 1);

        Assert.True(robots.Report(0, 1));

        Assert.Equal(
            (0, 0, 0, null),
            (robots.ReachedBy(0), robots.BlockerOf(0), robots.BlockerOf(1), robots.BlockerOf(3)));
        Assert.Equal([2], robots.InTheWayOf(0));
        Assert.True(robots.ExtendClearance(2, lookahead: 2), "a robot that is in the way may drive out of it");
        Assert.Equal(0, robots.WithState([0, 0, 0, 0], [0, 0, 2, 0], robots.Overruns).BlockerOf(1));
        Assert.False(robots.Report(0, 0) || robots.ExtendClearance(0, lookahead: 1), "a late report clears no overrun");
        Assert.True(
            robots.ClearOverrun(0)
            && robots.ExtendClearance(0, lookahead: 1)
            && robots.ExtendClearance(1, lookahead: 1));
    }

    /// <summary>
    /// Robots of very different speeds ask, drive and report at random, and the state is often rebuilt. Gives the pairs
    /// that were switched.
    /// </summary>
    private static int Drive(ExecutionGraph graph, Random random)
    {
        var robots = new Interlocking(graph);
        var routes = graph.Names.Select((_, agent) => graph.RouteOf(agent)).ToArray();
        var reached = new int[routes.Length];
        var cleared = new int[routes.Length];
        Dictionary<SharedRun, int> winners = [];

        // The graph's edges, and those of each pair that has been won, by the agent and index that they hold up.
        var inForce = Array.ConvertAll(routes, route => route.Select(_ => new List<GraphEdge>()).ToArray());
        Enforce(graph.Edges);

        var speeds = Array.ConvertAll(routes, _ => Math.Pow(5, random.Next(3)));
        while (robots.Arrived < routes.Length)
        {
            var able = Enumerable.Range(0, routes.Length)
                .Where(agent => reached[agent] < cleared[agent] || MayEnterNext(agent))
                .ToList();
            Assert.True(able.Count > 0, "the robots deadlock");
            var mover = random.Next(4) == 0
                ? random.Next(routes.Length)
                : able.MaxBy(agent => speeds[agent] * random.NextDouble());
            var report = random.Next(Math.Max(0, reached[mover] - 1), cleared[mover] + 1);
            var lookahead = random.Next(5);
            robots.Report(mover, report);
            robots.ExtendClearance(mover, lookahead);

            reached[mover] = Math.Max(reached[mover], report);
            while (cleared[mover] < reached[mover] + lookahead && MayEnterNext(mover))
            {
                cleared[mover]++;
                foreach (var pair in graph.Pairs.Where(pair => IsEntry(pair, mover, cleared[mover])))
                {
                    if (winners.TryAdd(pair, mover))
                        Enforce(Orders.EdgesOf(mover == pair.First ? pair : Orders.Reversed(pair)));
                }
            }

            Assert.Equal((reached[mover], cleared[mover]), (robots.ReachedBy(mover), robots.ClearedTo(mover)));
            Assert.Distinct(
                routes.SelectMany((route, agent) => route.Take(reached[agent]..(cleared[agent] + 1)).Distinct()));
            if (random.Next(10) == 0)
                robots = robots.WithState(reached, cleared, []);
        }

        return winners.Count(won => won.Value == won.Key.Second);

        bool MayEnterNext(int agent)
        {
            var index = cleared[agent] + 1;
            return index < routes[agent].Count
                && inForce[agent][index].TrueForAll(edge => reached[edge.From] >= edge.FromIndex);
        }

        void Enforce(IEnumerable<GraphEdge> edges)
        {
            foreach (var edge in edges)
                inForce[edge.To][edge.ToIndex].Add(edge);
        }
    }

    private static bool IsEntry(SharedRun pair, int agent, int index) =>
        (pair.First == agent && pair.FirstIndex == index) || (pair.Second == agent && pair.SecondIndex == index);
}
