using System.Text;
using DistributedMapf.Formats;
using DistributedMapf.Generation;

namespace DistributedMapf.Delivery.Tests;

internal static class Sites
{
    /// <summary>
    /// Far more than any test needs. A plan that never ends then fails its test, and does not hang it.
    /// </summary>
    private const int MostLeases = 10_000;

    /// <summary>
    /// A site from a picture, with edges of length 1 between neighbouring characters. A dot is floor, named "x,y"; a
    /// digit is a parking node, and a capital an endpoint with no facing, each named by its character.
    /// </summary>
    public static Site Draw(params string[] rows)
    {
        List<SiteNode> nodes = [];
        foreach (var (y, row) in rows.Index())
        {
            foreach (var (x, mark) in row.Index())
            {
                if (mark == '.')
                    nodes.Add(new($"{x},{y}", x, y));
                else if (mark != ' ')
                    nodes.Add(new($"{mark}", x, y, char.IsDigit(mark) ? NodeRole.Parking : NodeRole.Endpoint));
            }
        }

        nodes.Sort((one, other) => string.CompareOrdinal(one.Id, other.Id));
        var edges =
            from one in nodes
            from other in nodes
            where (other.X - one.X, other.Y - one.Y) is (1, 0) or (0, 1)
            select (one.Id, other.Id);
        return new(nodes, edges);
    }

    /// <summary>Tasks as pairs of capitals, as "AB BA".</summary>
    public static DeliveryProblem With(this Site site, string tasks) =>
        new(site, tasks.Split(' ').Select(task => new DeliveryTask(task[..1], task[1..])));

    /// <summary>From a single junction to a lattice, with any mix of endpoints.</summary>
    public static Site Maze(SeededRandom random)
    {
        var columns = 1 + random.Next(7);
        var rows = 1 + random.Next(6);
        var allEndpoints = 2 + random.Next(Math.Min(8, columns + (2 * rows) - 1));
        var pickups = random.Next((allEndpoints / 2) + 1);
        var deliveries = random.Next((allEndpoints / 2) + 1);
        return SiteGenerator.Generate(new()
        {
            Columns = columns,
            Rows = rows,
            Spacing = 1 + random.Next(4),
            Loops = random.Next(5) / 4.0,
            Pickups = pickups,
            Deliveries = deliveries,
            Endpoints = allEndpoints - pickups - deliveries,
            Seed = random.Next(1000),
        });
    }

    /// <summary>Edges of any angle and length, and stations with several edges, some of them to each other.</summary>
    public static Site Irregular(SeededRandom random)
    {
        // The nodes are numbered floor first, then parking, then endpoints.
        var firstParking = 1 + random.Next(40);
        var firstEndpoint = firstParking + 30;
        var count = firstEndpoint + 2 + random.Next(6);
        List<SiteNode> nodes = [];
        List<(string From, string To)> edges = [];
        for (var node = 0; node < count; node++)
        {
            var x = 10 * random.NextDouble();
            var y = 10 * random.NextDouble();
            double? facing = random.Next(4) == 0 ? null : (720 * random.NextDouble()) - 360;
            nodes.Add(new($"n{node}", x, y, RoleOf(node), facing));
            if (node == 0)
                continue;

            // An edge to an earlier floor node keeps the site connected; a second edge may lead to any earlier node.
            edges.Add(($"n{node}", $"n{random.Next(Math.Min(node, firstParking))}"));
            var chancesInThree = RoleOf(node) == NodeRole.Floor ? 2 : 1;
            if (random.Next(3) < chancesInThree)
                edges.Add(($"n{node}", $"n{random.Next(node)}"));
        }

        var degrees = edges.SelectMany(edge => new[] { edge.From, edge.To }).CountBy(id => id);
        var hasTooManyEdges = degrees.Any(degree => degree.Value > DeliveryLimits.EdgesAtNode);
        return hasTooManyEdges ? Irregular(random) : new(nodes, edges);

        NodeRole RoleOf(int node)
        {
            if (node < firstParking)
                return NodeRole.Floor;
            return node < firstEndpoint ? NodeRole.Parking : NodeRole.Endpoint;
        }
    }

    public static DeliveryProblem Usual(int tasks, double interval = 0) =>
        TaskGenerator.Generate(SiteGenerator.Generate(new()), tasks, seed: 1, interval);

    public static InputFile File(string text) => new("input", Encoding.UTF8.GetBytes(text));

    public static string Text(this Schedule? schedule)
    {
        Assert.NotNull(schedule);
        using var stream = new MemoryStream();
        ScheduleJson.Write(schedule, stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>Plans on one worker within a budget of work, and requires a valid schedule.</summary>
    public static Schedule Solve(this DeliveryProblem problem, DeliveryOptions options)
    {
        var computation = new DeliveryComputation(problem, options, new WorkClock(TimeSpan.FromMilliseconds(1)));
        var coordinator = computation.CreateCoordinator();
        var worker = computation.CreateWorker();
        coordinator.Join(0);
        for (var leases = 0; !coordinator.IsFinished; leases++)
        {
            Assert.True(leases < MostLeases, "planning does not end");
            if (coordinator.Next(0) is { } lease)
                coordinator.Merge(0, lease.Number, worker.Run(lease.Request, default));
        }

        var result = coordinator.Result(default);
        Assert.NotNull(result.Schedule);
        var faults = ScheduleValidator.FindFaults(problem, result.Schedule, options.Durations);
        Assert.Empty(faults.Select(fault => fault.Message));
        Assert.Equal(problem.Tasks.Count, result.Schedule.Delivered);
        Assert.Equal(result.Chosen?.Makespan, result.Schedule.Makespan);
        return result.Schedule;
    }

    /// <summary>Plays one trial, and shows each turn with the token that it answers.</summary>
    public static void Watch(DeliveryModel model, Action<Token, Turn> look)
    {
        var token = TrialGrid.Of(model).Single().Start(model);
        var planner = new TurnPlanner(model);
        while (!token.IsOver)
        {
            var turn = planner.Plan(token, default);
            look(token, turn);
            token.Apply(turn);
        }
    }

    /// <summary>The records of all agents but the one that holds the token.</summary>
    public static IEnumerable<AgentRecord> Others(this Token token) =>
        token.Agents.ToArray().Where((_, agent) => agent != token.Holder);

    public static void AssertRefused(Func<object> read, int? line, string cause)
    {
        var fault = Assert.Throws<InputException>(read);
        Assert.Contains(cause, fault.Cause, StringComparison.Ordinal);
        Assert.Equal(line, fault.Line);
    }
}
