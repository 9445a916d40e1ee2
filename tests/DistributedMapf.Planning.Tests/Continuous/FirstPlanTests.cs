using DistributedMapf.Planning.Continuous;
using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Space;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Tests.Continuous;

/// <summary>A first plan for discs must come quickly, whatever the length of a wait and the scale of the map.</summary>
public class FirstPlanTests
{
    /// <summary>A lane with a bay at each vertex. The discs stand in the bays, and must reverse their order.</summary>
    private static Problem Lane(int discs, double scale, double radius, double wait)
    {
        var numbers = Enumerable.Range(0, discs).ToArray();
        var lane = numbers.Select(number => ($"lane{number}", new Point(2.7 * scale * number, 0)));
        var bays = numbers.Select(number => ($"bay{number}", new Point(2.7 * scale * number, 1.9 * scale)));
        var edges = numbers.Select(number => (From: $"lane{number}", To: $"bay{number}"))
            .Concat(numbers.Skip(1).Select(number => (From: $"lane{number - 1}", To: $"lane{number}")));
        var map = Map.Roadmap([.. lane, .. bays], edges.SelectMany(edge => new[] { edge, (edge.To, edge.From) }));
        var agents = numbers.Select(number =>
            new Agent($"{number}", new($"bay{number}"), new($"bay{discs - 1 - number}")));
        return new(map, agents, new(Motion: new() { Radius = radius * scale, Wait = wait }));
    }

    [Theory]
    [InlineData(4, 1, 0.3, 1)]
    [InlineData(5, 1, 0.9, 0.1)]
    [InlineData(6, 1, 0.3, 0.001)]
    [InlineData(6, 1000, 0.3, 0.001)]
    [InlineData(5, 0.01, 0.5, 50)]
    public void Discs_reverse_their_order_along_a_lane_with_bays(int discs, double scale, double radius, double wait)
    {
        var problem = Lane(discs, scale, radius, wait);
        var pathfinder = Discs.PathfinderFor(problem);
        var finder = new PlanFinder(pathfinder, new(new()), new(0));

        var plan = Find(pathfinder, () => finder.Step(Ticks.Never), mostWork: 1_000_000);

        AssertValid(pathfinder, plan ?? []);
    }

    [Fact]
    public void Auto_has_a_plan_for_a_lane_in_millimetres_though_the_proof_runs_out_of_memory()
    {
        var problem = Lane(4, scale: 1000, radius: 0.3, wait: 0.001);
        var computation = new ContinuousComputation(problem, new() { MemoryLimit = 200 << 20 }, Driver.Clock());
        var coordinator = computation.CreateCoordinator();
        var worker = computation.CreateWorker();
        coordinator.Join(0);
        var ranOut = false;
        while (!(ranOut && coordinator.Progress.Cost is not null) && coordinator.Next(0) is { } lease)
        {
            var reply = worker.Run(lease.Request, default);
            ranOut |= ContinuousReply.Decode(reply).IsOutOfMemory;
            coordinator.Merge(0, lease.Number, reply);
        }

        Assert.False(coordinator.IsFinished);
        coordinator = computation.CreateCoordinator(coordinator.Save());
        coordinator.Stop(StopReason.TimeLimit);
        var result = coordinator.Result(default);

        Assert.Equal(SolveStatus.Feasible, result.Status);
        Assert.InRange(result.Plan?.PathOf(0).Count ?? 0, 2, 1000);
    }

    [Fact]
    public void Auto_reaches_the_optimum_where_a_disc_must_step_aside_and_waits_are_short()
    {
        // The disc on b must let the first one through, and its way out crosses the lane of the other two.
        (string, double, double)[] vertices =
            [("a", 0.25, 0), ("b", 2, 0), ("c", 3, 0), ("p", 0, 1), ("q", 1, 1), ("r", 2, 1), ("s", 3, 1)];
        Problem With(double wait) =>
            Discs.Roadmap(vertices, "ab bc br pq qr rs", new(Motion: new() { Wait = wait }), "ac", "bb", "qs", "pq");
        var optimum = Discs.Solve(With(wait: 0.25), Discs.Optimal).Plan?.Cost ?? 0;
        using var cancellation = new CancellationTokenSource();
        var watcher = new Watcher(progress => (progress.Cost <= optimum ? cancellation : null)?.Cancel());
        var options = new SolveOptions { Workers = 1, TimeLimit = TimeSpan.FromHours(1) };

        var result = Planner.Solve(With(wait: 0.002), options, watcher, cancellation.Token);

        Assert.InRange(result.Plan?.Cost ?? 0, result.LowerBound, optimum);
    }

    [Theory]
    [InlineData(4, 0.5, 0.001)]
    [InlineData(8, 0.45, 0.1)]
    [InlineData(16, 0.3, 1)]
    public void A_crowded_grid_gets_a_plan_from_a_discrete_one(int moves, double radius, double wait)
    {
        var rules = new Rules(Motion: new() { Moves = moves, Radius = radius, Wait = wait });
        var pathfinder = Discs.PathfinderFor(Instances.Crowd(seed: 1, side: 5, blocked: 0, agents: 18, rules));

        AssertValid(
            pathfinder,
            Find(pathfinder, new StepwisePlans(pathfinder, new(0)).Step, mostWork: 1_000_000) ?? []);
    }

    [Fact]
    public void A_disc_that_stands_too_near_the_lane_is_moved_out_of_the_way()
    {
        (string, double, double)[] vertices = [("a", 0, 0), ("b", 4, 0), ("x", 2, 0.5), ("y", 2, 3)];
        var rules = new Rules(Motion: new() { Wait = 0.01 });
        var pathfinder = Discs.PathfinderFor(Discs.Roadmap(vertices, "ab xy", rules, "ab", "xx"));

        AssertValid(pathfinder, Find(pathfinder, new StepwisePlans(pathfinder, new(0)).Step, mostWork: 10_000) ?? []);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Each_source_gives_valid_plans_of_whole_waits_that_cost_no_less_than_the_optimum(bool isStepwise)
    {
        var planned = 0;
        for (var seed = 0; seed < 150; seed++)
        {
            if (Discs.Small(seed) is not { } problem)
                continue;
            var pathfinder = Discs.PathfinderFor(problem);
            if (Enumerable.Range(0, problem.Agents.Count).Any(agent => pathfinder.DistanceOf(agent) == Ticks.Never))
                continue;
            IPlanSource source = isStepwise
                ? new StepwisePlans(pathfinder, new(0))
                : new PrioritisedPlans(pathfinder, new(0));
            for (var count = 0; count < 3 && Find(pathfinder, source.Step, mostWork: 10_000) is { } routes; count++)
            {
                var cost = AssertValid(pathfinder, routes);
                var bound = count == 0 && seed < 40 ? Discs.Solve(problem, Discs.Optimal, mostLeases: 1).LowerBound : 0;
                Assert.True(cost >= bound - 1e-9, $"seed {seed}");
                planned++;
            }
        }

        Assert.True(planned > 250, $"only {planned} plans");
    }

    [Fact]
    public void Waits_in_a_row_have_the_conflicts_that_each_has_alone()
    {
        var rules = new Rules(Motion: new() { Moves = 8, Wait = 0.3 });
        var pathfinder = Discs.PathfinderFor(Instances.Grid(Instances.Open(3, 3), rules, (0, 0, 2, 2), (1, 1, 0, 1)));
        var random = new Random(1);
        var total = 0;
        for (var round = 0; round < 200; round++)
        {
            var mine = Wander(0);
            var traffic = new RouteIndex(pathfinder) { [1] = Wander(1) };
            List<ContinuousConflict> found = [];
            traffic.Find(0, mine, found);
            var expected =
                from act in mine.Acts
                from other in traffic[1]?.Acts ?? []
                where act.Start < End(other) && other.Start < End(act) && pathfinder.Collisions.Collide(act, other)
                select new ContinuousConflict(0, act, 1, other);

            Assert.Equal(expected.ToHashSet(), [.. found]);
            total += found.Count;
        }

        Assert.True(total > 200);

        long End(Act act) => act.Parks ? Ticks.Never : act.Start + pathfinder.Graph.DurationOf(act.Move);

        Route Wander(int agent)
        {
            List<int> moves = [];
            for (var vertex = pathfinder.Problem.Starts[agent]; moves.Count < 15;)
            {
                moves.AddRange(Enumerable.Repeat(pathfinder.Graph.WaitAt(vertex), random.Next(6)));
                moves.Add(random.Next(pathfinder.Graph.Offsets[vertex], pathfinder.Graph.Offsets[vertex + 1]));
                vertex = pathfinder.Graph.Arcs[moves[^1]].Vertex;
            }

            return new(pathfinder.Graph, pathfinder.Problem.Starts[agent], [.. moves], AtGoal.Stay);
        }
    }

    private static Route[]? Find(Pathfinder pathfinder, Func<Route[]?> step, long mostWork)
    {
        for (var last = pathfinder.Meter.Work + mostWork; pathfinder.Meter.Work < last;)
        {
            if (step() is { } plan)
                return plan;
        }

        return null;
    }

    /// <summary>Checks the routes as they are and after tidying, and returns the cost after it.</summary>
    private static double AssertValid(Pathfinder pathfinder, Route[] routes)
    {
        var problem = pathfinder.Problem;
        var motion = problem.Rules.Motion ?? new();
        Assert.Equal(problem.Agents.Count, routes.Length);
        var timedPaths = Array.ConvertAll(routes, route => route.ToTimedPath(pathfinder.Graph));
        var raw = PlanMaker.PlanOf(problem, timedPaths, motion);
        var tidied = new PlanMaker(new(problem, motion)).Make(timedPaths, new(TimeSpan.MaxValue, isAwaited: true));
        foreach (var plan in new[] { raw, tidied })
        {
            Assert.Empty(PlanValidator.FindFaults(problem, plan));
            var waits =
                from agent in Enumerable.Range(0, timedPaths.Length)
                from step in Enumerable.Range(1, plan.PathOf(agent).Count - 1)
                where plan.PathOf(agent)[step] == plan.PathOf(agent)[step - 1]
                select (plan.TimesOf(agent)[step] - plan.TimesOf(agent)[step - 1]) / motion.Wait;
            Assert.All(waits, count => Assert.Equal(Math.Round(count), count, 1e-4));
        }

        Assert.InRange(tidied.Cost, 0, raw.Cost);
        return tidied.Cost;
    }
}
