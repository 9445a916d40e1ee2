using DistributedMapf.Generation;

namespace DistributedMapf.Delivery.Tests;

/// <summary>
/// The validator requires that every task is delivered, that no two agents meet, and that all end parked.
/// </summary>
public sealed class CompletenessTests
{
    [Theory]
    [InlineData(DeliveryMethod.Sbda, false, 400)]
    [InlineData(DeliveryMethod.Sbda, true, 400)]
    [InlineData(DeliveryMethod.Hte, false, 120)]
    [InlineData(DeliveryMethod.Hte, true, 120)]
    public void Every_task_is_delivered_on_random_sites_under_random_options(
        DeliveryMethod method,
        bool irregular,
        int cases)
    {
        for (var seed = 0; seed < cases; seed++)
        {
            var random = new SeededRandom((ulong)seed);
            var site = irregular ? Sites.Irregular(random) : Sites.Maze(random);
            var options = new DeliveryOptions
            {
                Method = method,
                FleetSizes = [1 + (seed % 30)],
                Seed = seed,
                Alphas = [Any(0, 2, 4, 8, 12, 100)],
                Beta = Any(0, 5, 20),
                Delta = Any(0, 30, 100, 1e6),
                CrowdingCheck = random.Next(3) > 0,
                PickupCheck = random.Next(3) > 0,
                DeliveryCheck = random.Next(3) > 0,
                Clearance = Any(0.001, 1, 1, 45),
                Durations = random.Next(2) == 0 ? new() : AnyDurations(),
            };
            var tasks = 1 + random.Next(50);
            var interval = Any(0, 0, 20, 500);

            var failure = Record.Exception(() => TaskGenerator.Generate(site, tasks, seed, interval).Solve(options));
            Assert.True(failure is null, $"seed {seed}: {failure}");

            double Any(params double[] values) => values[random.Next(values.Length)];

            Durations AnyDurations() =>
                new() { Move = Any(0.3, 10), Rotate = Any(0, 7.7), Load = Any(0, 200), Unload = Any(0, 3) };
        }
    }

    [Fact]
    public void Two_agents_that_need_each_others_endpoint_do_not_deadlock()
    {
        // The paper's Figure 1: each loads where the other must unload, and neither endpoint has a standby node.
        var problem = Sites.Draw(
            "A.......B",
            " 0 . . 1 ",
            "   ...   ").With("AB BA");
        var options = new DeliveryOptions { FleetSizes = [2], Alphas = [0], DeliveryCheck = false };
        List<(int Agent, Stop Stop, bool IsLoaded)> stops = [];

        Sites.Watch(
            new(problem, options),
            (token, turn) => stops.Add((token.Holder, turn.Assignment.Stop, turn.Assignment.IsLoaded)));

        (int Agent, Stop Stop, bool IsLoaded)[] expected =
        [
            (0, Stop.Endpoint, false),
            (1, Stop.Endpoint, false),
            (0, Stop.FreeStandby, true),
            (1, Stop.Endpoint, true),
            (0, Stop.Endpoint, true),
        ];
        Assert.Equal(expected, stops.Distinct().Take(expected.Length));
        problem.Solve(options);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_site_with_no_standby_node_is_served_from_the_parking_nodes(bool checks)
    {
        var problem = Sites.Draw(
            "A.......B",
            " 0 1 C 2 ").With("AB BA AB CA BC BA AC");

        var schedule = problem.Solve(new() { FleetSizes = [3], PickupCheck = checks, DeliveryCheck = checks });

        Assert.DoesNotContain(true, new StandbyFinder(new(problem.Site, new())).Find([]));
        Assert.DoesNotContain(schedule.Agents.SelectMany(agent => agent.Actions), action => action.Standby);
    }

    [Fact]
    public void A_site_is_served_whose_stations_share_no_one_floor()
    {
        var ring = Sites.Draw(
            "A...B",
            ".   .",
            "..0..");

        ring.With("AB BA AB").Solve(new() { FleetSizes = [1] });
    }

    [Theory]
    [InlineData(DeliveryMethod.Sbda)]
    [InlineData(DeliveryMethod.Hte)]
    public void All_tasks_may_share_their_endpoints(DeliveryMethod method)
    {
        var usual = Sites.Usual(1);
        var task = usual.Tasks[0];
        DeliveryTask[] tasks = [.. Enumerable.Repeat(task, 30), task with { Delivery = task.Pickup }];

        new DeliveryProblem(usual.Site, tasks).Solve(new() { FleetSizes = [30], Method = method });
    }

    [Fact]
    public void With_no_tasks_nobody_moves()
    {
        var problem = new DeliveryProblem(Sites.Usual(1).Site, []);

        var schedule = problem.Solve(new() { FleetSizes = [3] });

        Assert.All(schedule.Agents, agent => Assert.Empty(agent.Actions));
    }
}
