using DistributedMapf.Fleet.Simulation;

namespace DistributedMapf.Fleet.Tests;

public sealed class SimulationTests
{
    private static readonly SmallFleet Crowd = SmallFleet.Planned(side: 12, robots: 20, seed: 2);
    private static readonly ReplanOptions OneRun = new() { Seeds = 1, Workers = 1, Trace = true };

    [Fact]
    public void A_robot_goes_round_a_slow_one_that_it_would_have_queued_behind()
    {
        var fleet = SmallFleet.Of(
            "s-t t-u u-a a-b b-c c-d d-e e-f a-x x-y y-z z-w w-e d-p",
            "b c d p",
            "s t u a b c d e f");
        var options = OneRun with { Recorded = new([Enumerable.Range(1, 40), []]), Lookahead = 1 };

        var result = Simulate(fleet, options);

        Assert.Equal("s t u a x y z w e f", string.Join(' ', result.Trace?.PathOf(1).Distinct() ?? []));
        Assert.Equal((43 + 45) / 2.0, result.FixedRoutes.Tpg);
        Assert.InRange(result.Replan, (43 + 9) / 2.0, (43 + 10) / 2.0);
    }

    [Fact]
    public void Every_trace_is_a_valid_plan_in_which_no_robot_moves_while_it_is_stopped()
    {
        for (var seed = 0; seed < 600; seed++)
        {
            var random = new Random(seed);
            var fleet = SmallFleet.Wandering(random, mostRobots: 9, steps: 15);
            var delays = RandomDelays(random, fleet.Paths.Length);
            var options = OneRun with { Recorded = delays, Lookahead = random.Next(1, 5), Workers = 1 + (seed % 2) };

            var result = Carrier.Run(new ReplanComputation(fleet.Graph, fleet.Map, options));

            Assert.NotNull(result.Trace);
            Assert.Empty(PlanValidator.FindFaults(fleet.Problem, result.Trace));
            Assert.Equal(result.Trace.Cost / fleet.Paths.Length, result.Replan, tolerance: 1e-9);
            foreach (var (robot, path) in result.Trace.Paths.Index())
            {
                var moves = Enumerable.Range(1, path.Length - 1).Where(step => path[step] != path[step - 1]);
                Assert.Empty(moves.Intersect(delays.StoppedOf(robot)));
            }
        }
    }

    [Fact]
    public void Delays_that_agree_up_to_a_step_give_runs_that_agree_up_to_it()
    {
        var graph = Crowd.Graph;
        var differLater = 0;
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var lastShared = random.Next(1, seed % 2 == 0 ? 15 : 80);
            var one = RandomDelays(random, Crowd.Paths.Length);
            var other = new RecordedDelays(RandomDelays(random, Crowd.Paths.Length).Steps.Select((steps, robot) =>
                one.StoppedOf(robot).Where(step => step <= lastShared).Concat(steps.Where(step => step > lastShared))));

            var traces = new[] { one, other }
                .Select(delays => Replanner.Simulate(graph, Crowd.Map, OneRun with { Recorded = delays }))
                .Select(result => result.Trace ?? throw new InvalidOperationException("no trace"))
                .ToList();

            Assert.Equal(Until(lastShared, traces[0]), Until(lastShared, traces[1]));
            differLater += Until(300, traces[0]) == Until(300, traces[1]) ? 0 : 1;
        }

        Assert.True(differLater > 20);
    }

    [Fact]
    public void With_no_effort_the_robots_arrive_as_in_the_planned_order()
    {
        var result = Simulate(Crowd, new() { Effort = 0, Delays = new() { Share = 0.3 }, Workers = 1 });

        Assert.Equal(result.FixedRoutes.Tpg, result.Replan);
        Assert.True(result.Replan > result.FixedRoutes.Ideal);
        Assert.Equal(0, result.Repairs);
    }

    [Theory]
    [InlineData(0.1, 0.3, 5)]
    [InlineData(1, 0.02, 10)]
    public void New_routes_win_back_more_than_the_pairs_of_the_same_runs(double share, double chance, int steps)
    {
        var graph = Carrier.Build(Crowd.Plan, new()).Graph;
        var delays = new DelayModel { Share = share, Chance = chance, Steps = steps };

        var result = Replanner.Simulate(graph, Crowd.Map, new() { Seeds = 40, Seed = 7, Delays = delays });

        var alone = Simulator.Run(graph, new() { Seeds = 40, Seed = 7, Delays = delays });
        Assert.Equal((alone.Improvement, alone.Seeds), (result.FixedRoutes.Improvement, result.FixedRoutes.Seeds));
        Assert.Equal(alone.Btpg, result.FixedRoutes.Btpg, tolerance: 1e-9);
        Assert.True(result.ReplanImprovement > alone.Improvement + 0.1);
    }

    [Fact]
    public void Several_runs_are_the_same_whatever_the_workers_losses_and_restarts()
    {
        var graph = Crowd.Graph;
        var options = new ReplanOptions { Seeds = 6, Trace = true };
        var alone = Summary(Carrier.Run(new ReplanComputation(graph, Crowd.Map, options)));

        Assert.Equal(alone, Summary(Replanner.Simulate(graph, Crowd.Map, options with { Workers = 3 })));
        for (var seed = 0; seed < 8; seed++)
            Assert.Equal(alone, Summary(Carrier.RunWithFaults(Create, seed)));

        ReplanComputation Create() => new(graph, Crowd.Map, options);
    }

    [Fact]
    public void A_shared_run_depends_on_the_number_of_workers_and_not_on_their_speed()
    {
        var options = OneRun with { Workers = 3, Delays = new() { Share = 0.4 } };

        var results = Enumerable.Range(0, 4).Select(_ => Simulate(Crowd, options)).ToList();

        Assert.Single(results.Select(Summary).Distinct());
        Assert.True(results[0].RefusedRepairs > 0);
    }

    [Fact]
    public void A_shared_run_stays_valid_when_workers_are_lost_and_replies_are_repeated()
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var fleet = SmallFleet.Wandering(new(seed), mostRobots: 8, steps: 10);
            var options = OneRun with { Workers = null, Seed = seed, Delays = new() { Share = 0.5, Steps = 2 } };
            var graph = fleet.Graph;

            var result = Carrier.RunWithFaults(() => new ReplanComputation(graph, fleet.Map, options), seed);

            Assert.NotNull(result.Trace);
            Assert.Empty(PlanValidator.FindFaults(fleet.Problem, result.Trace));
        }
    }

    [Fact]
    public void A_run_that_is_stopped_counts_for_nothing()
    {
        var computation = new ReplanComputation(Crowd.Graph, Crowd.Map, OneRun with { Workers = null });

        var result = Carrier.Run(computation, leases: 3, Work.StopReason.TimeLimit);

        Assert.Equal((RunStatus.Timeout, 0, null), (result.FixedRoutes.Status, result.FixedRoutes.Seeds, result.Trace));
    }

    [Fact]
    public void Very_long_stops_take_few_rounds_and_are_too_long_to_trace()
    {
        var options = OneRun with { Workers = null, Delays = new() { Chance = 0.99, Steps = 10_000 } };

        var result = Carrier.Run(new ReplanComputation(Crowd.Graph, Crowd.Map, options), leases: 20_000);

        Assert.Equal(1, result.FixedRoutes.Seeds);
        Assert.True(result.Steps > Limits.PathSteps);
        Assert.Null(result.Trace);
    }

    [Fact]
    public void A_checkpoint_of_version_1_gives_its_runs()
    {
        var fleet = SmallFleet.Of("a-b b-c", "a b c");
        var options = new ReplanOptions { Seeds = 1, Trace = true, Delays = new() { Share = 1 } };
        var checkpoint = Convert.FromBase64String("AgIAAQQEBAACBAQAAAAAAAIAAAYAAgIAAgI=");

        var coordinator = new ReplanComputation(fleet.Graph, fleet.Map, options).CreateCoordinator(checkpoint);

        Assert.True(coordinator.IsFinished);
        Assert.Equal("1 2 2 0 a b c", Summary(coordinator.Result(TimeSpan.Zero)));
    }

    [Fact]
    public void An_adg_that_keeps_its_waits_and_a_lockstep_graph_with_no_rotation_are_taken()
    {
        GraphOptions[] kinds =
            [new() { Kind = GraphKind.Adg, KeepWaits = true }, new() { Model = ExecutionModel.Lockstep }];
        var fleet = SmallFleet.Wandering(new(5), mostRobots: 6, steps: 15);
        foreach (var kind in kinds)
        {
            var trace = Replanner.Simulate(Carrier.Build(fleet.Plan, kind).Graph, fleet.Map, OneRun).Trace;

            Assert.NotNull(trace);
            Assert.Empty(PlanValidator.FindFaults(fleet.Problem, trace));
        }
    }

    [Theory]
    [InlineData("a-b b-c c-d d-a", "enters b in a ring of robots that step at once")]
    [InlineData("a-b b-c c-d", "agent r3 moves from d to a, where no edge leads")]
    [InlineData("a-b b-c", "agent r2 passes d, which is not a vertex of the roadmap")]
    public void A_rotation_or_another_map_is_refused(string edges, string message)
    {
        var ring = SmallFleet.Of("a-b b-c c-d d-a", "a b", "b c", "c d", "d a");

        var error = Assert.Throws<InputException>(() => Replanner.Simulate(ring.Graph, SmallFleet.Of(edges).Map));

        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    private static ReplanResult Simulate(SmallFleet fleet, ReplanOptions options) =>
        Replanner.Simulate(fleet.Graph, fleet.Map, options);

    /// <summary>Short stops here and there, and for some robots one long enough to bring the fleet to a halt.</summary>
    private static RecordedDelays RandomDelays(Random random, int robots) => new(Enumerable.Range(0, robots).Select(_ =>
        Enumerable.Range(1, 60)
            .Where(_ => random.Next(5) == 0)
            .Concat(Enumerable.Range(random.Next(1, 12), random.Next(6) == 0 ? random.Next(120) : 0))));

    private static string Until(int lastStep, Plan trace) => string.Join('\n', trace.Paths.Select(path => string.Join(
        ' ',
        Enumerable.Range(0, lastStep + 1).Select(step => trace.Places[path[Math.Min(step, path.Length - 1)]]))));

    private static string Summary(ReplanResult result) =>
        $"{result.FixedRoutes.Seeds} {result.FixedRoutes.Tpg} {result.Replan} {result.Repairs} "
        + (result.Trace is { } trace ? Until((int)trace.Makespan, trace) : "");
}
