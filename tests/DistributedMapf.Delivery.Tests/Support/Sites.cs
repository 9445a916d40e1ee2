using System.Text;
using DistributedMapf.Formats;
using DistributedMapf.Generation;

namespace DistributedMapf.Delivery.Tests;

internal static class Sites
{
    /// <summary>
    /// A site from a picture, with edges of length 1 between neighbouring characters. A dot is floor, named "x,y"; a
    /// digit is a parking node, and a capital an endpoint with no facing, each named by its character.
    /// </summary>
    public static Site Draw(params string[] rows)
    {
        var nodes = rows.SelectMany((row, y) => row.Select((mark, x) => mark switch
        {
            ' ' => null,
            '.' => new SiteNode($"{x},{y}", x, y),
            _ => new($"{mark}", x, y, char.IsDigit(mark) ? NodeRole.Parking : NodeRole.Endpoint),
        })).OfType<SiteNode>().OrderBy(node => node.Id, StringComparer.Ordinal).ToList();
        return new(nodes, from one in nodes from other in nodes where (other.X - one.X, other.Y - one.Y) is (1, 0) or (0, 1) select (one.Id, other.Id));
    }

    /// <summary>Tasks as pairs of capitals, as "AB BA".</summary>
    public static DeliveryProblem With(this Site site, string tasks) => new(site, tasks.Split(' ').Select(task => new DeliveryTask(task[..1], task[1..])));

    /// <summary>From a single junction to a lattice, with any mix of endpoints.</summary>
    public static Site Maze(SeededRandom random)
    {
        var (columns, rows) = (1 + random.Next(7), 1 + random.Next(6));
        var count = 2 + random.Next(Math.Min(8, columns + (2 * rows) - 1));
        var (pickups, deliveries) = (random.Next(count / 2 + 1), random.Next(count / 2 + 1));
        return SiteGenerator.Generate(new()
        {
            Columns = columns,
            Rows = rows,
            Spacing = 1 + random.Next(4),
            Loops = random.Next(5) / 4.0,
            Pickups = pickups,
            Deliveries = deliveries,
            Endpoints = count - pickups - deliveries,
            Seed = random.Next(1000),
        });
    }

    /// <summary>Edges of any angle and length, and stations with several edges, some of them to each other.</summary>
    public static Site Irregular(SeededRandom random)
    {
        var floor = 1 + random.Next(40);
        List<SiteNode> nodes = [];
        List<(string, string)> edges = [];
        for (var (node, count) = (0, floor + 32 + random.Next(6)); node < count; node++)
        {
            var role = node < floor ? NodeRole.Floor : node < floor + 30 ? NodeRole.Parking : NodeRole.Endpoint;
            nodes.Add(new($"n{node}", 10 * random.NextDouble(), 10 * random.NextDouble(), role, random.Next(4) == 0 ? null : (720 * random.NextDouble()) - 360));
            if (node > 0)
                edges.Add(($"n{node}", $"n{random.Next(Math.Min(node, floor))}"));
            if (node > 0 && random.Next(3) < (node < floor ? 2 : 1))
                edges.Add(($"n{node}", $"n{random.Next(node)}"));
        }

        var crowded = edges.SelectMany(edge => new[] { edge.Item1, edge.Item2 }).CountBy(id => id).Any(count => count.Value > DeliveryLimits.EdgesAtNode);
        return crowded ? Irregular(random) : new(nodes, edges);
    }

    public static DeliveryProblem Usual(int tasks, double interval = 0) => TaskGenerator.Generate(SiteGenerator.Generate(new()), tasks, seed: 1, interval);

    public static InputFile File(string text) => new("input", Encoding.UTF8.GetBytes(text));

    public static string Text(this Schedule? schedule)
    {
        Assert.NotNull(schedule);
        using var stream = new MemoryStream();
        ScheduleJson.Write(schedule, stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>Plans on one worker, and requires a valid schedule.</summary>
    public static Schedule Solve(this DeliveryProblem problem, DeliveryOptions options)
    {
        var result = DeliveryPlanner.Plan(problem, options with { Workers = 1, TimeLimit = TimeSpan.FromMinutes(1) });
        Assert.NotNull(result.Schedule);
        Assert.Empty(ScheduleValidator.FindFaults(problem, result.Schedule, options.Durations).Select(fault => fault.Message));
        Assert.Equal((problem.Tasks.Count, result.Chosen?.Makespan), (result.Schedule.Delivered, result.Schedule.Makespan));
        return result.Schedule;
    }

    /// <summary>Plays one trial, and shows each turn with the token that it answers.</summary>
    public static void Watch(DeliveryModel model, Action<Token, Turn> look)
    {
        var (token, planner) = (TrialGrid.Of(model).Single().Start(model), new TurnPlanner(model));
        while (!token.IsOver)
        {
            var turn = planner.Plan(token, default);
            look(token, turn);
            token.Apply(turn);
        }
    }

    public static void AssertRefused(Func<object> read, int? line, string cause)
    {
        var fault = Assert.Throws<InputException>(read);
        Assert.Contains(cause, fault.Cause, StringComparison.Ordinal);
        Assert.Equal(line, fault.Line);
    }
}
