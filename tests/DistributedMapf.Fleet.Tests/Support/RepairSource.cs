using DistributedMapf.Fleet.Forecasting;
using DistributedMapf.Fleet.Repairs;
using DistributedMapf.Work;

namespace DistributedMapf.Fleet.Tests;

/// <summary>Makes repairs for a dispatcher's present state: as a worker does, or wrong on purpose.</summary>
internal sealed class RepairSource(Map map, Dispatcher dispatcher, Random random)
{
    private readonly DistanceTables tables = new(map);

    public TimedRoute[][] FromWorker()
    {
        var round = new RepairRound(dispatcher.Order.Copy(), [], [], [.. dispatcher.States], Work: 300, Share.Whole);
        var reply = new RepairWorker(tables, random.Next()).Run(Wire.Encode(round.Write), CancellationToken.None);
        return RepairRound.ReadRepairs(Wire.Open(reply));
    }

    /// <summary>A copy with one thing wrong.</summary>
    public TimedRoute[] Damaged(TimedRoute[] repair)
    {
        var route = repair[random.Next(repair.Length)];
        var others = repair.Where(other => other != route);
        var index = random.Next(route.Places.Length);
        int[] places = [.. route.Places];
        places[index] = random.Next(-1, map.PlaceCount + 1);
        long[] enters = [.. route.Enters];
        enters[index] = random.GetItems([long.MinValue, long.MaxValue, 0, enters[index] - 1, enters[index] + 9], 1)[0];
        return random.Next(8) switch
        {
            0 => [route],
            1 => [.. repair, route],
            2 => [.. others, route with { Places = places }],
            3 => [.. others, route with { Enters = enters }],
            4 => [.. others, route with { Enters = route.Enters[1..] }],
            5 => [.. others, route with { From = route.From + random.Next(-2, 3) }],
            6 => [.. others, route with { Robot = random.Next(-1, dispatcher.Order.AgentCount + 1) }],
            _ => [.. others, route with { Enters = [.. route.Enters.Select(time => time - Paces.TicksPerStep)] }],
        };
    }

    /// <summary>
    /// Routes that follow the edges to the right ends, and take no notice of other robots or clearances.
    /// </summary>
    public TimedRoute[] Reckless()
    {
        var robots = Enumerable.Range(0, dispatcher.Order.AgentCount).OrderBy(_ => random.Next());
        return [.. robots.Take(random.Next(1, 5)).Select(RecklessRoute)];
    }

    private TimedRoute RecklessRoute(int robot)
    {
        var order = dispatcher.Order;
        var from = Math.Min(order.LastIndexOf(robot), dispatcher.ReachedBy(robot) + random.Next(4));
        var kept = order[order.RouteOf(robot)[from]];
        var table = tables.To(order.EndOf(robot));
        List<int> places = [kept.Place];
        List<long> enters = [kept.Enter];
        while (places[^1] != order.EndOf(robot))
        {
            var here = places[^1];
            places.Add(map.Successors[here].ToArray().MinBy(next => table.Rise(here, next) + random.NextDouble()));
            enters.Add(enters[^1] + (Paces.TicksPerStep * random.GetItems([1, 1, 1, 0, 2], 1)[0]));
        }

        return new(robot, from, [.. places], [.. enters]);
    }
}
