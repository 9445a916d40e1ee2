using DistributedMapf.Fleet.Forecasting;
using DistributedMapf.Fleet.Routes;
using DistributedMapf.Planning.Anytime.Guidance;

namespace DistributedMapf.Fleet.Repairs;

/// <summary>
/// How much later each robot is forecast to arrive than if it had the floor to itself from the end of its clearance.
/// </summary>
internal sealed class Lateness(Forecast forecast, DistanceTables tables)
{
    // A packed table gives only the differences between neighbours, so each robot's last distance is remembered.
    private readonly Measure?[] measures = new Measure?[forecast.Order.AgentCount];

    /// <summary>In ticks.</summary>
    public long Of(int robot) => forecast.Order.ArrivalOf(robot) - EarliestArrivalOf(robot);

    public long EarliestArrivalOf(int robot)
    {
        var distance = DistanceOf(robot);
        return distance == 0
            ? forecast.Order[forecast.ClearedVisitOf(robot)].Enter
            : forecast.DepartureOf(robot) + ((distance - 1) * forecast[robot].Pace);
    }

    /// <summary>The distances to the end of a robot's route.</summary>
    public PackedDistanceTable TableOf(int robot) => MeasureOf(robot).Table;

    /// <summary>The fewest moves from the end of a robot's clearance to the end of its route.</summary>
    public int DistanceOf(int robot) => MeasureOf(robot).Distance;

    private Measure MeasureOf(int robot)
    {
        var order = forecast.Order;
        var end = order.EndOf(robot);
        var start = forecast.ClearedVisitOf(robot);
        var place = order[start].Place;
        if (measures[robot] is { } known && known.End == end)
        {
            if (known.Place == place)
                return known;
            if (tables.Map.Successors[known.Place].Contains(place))
            {
                known.Distance += known.Table.Rise(known.Place, place);
                known.Place = place;
                return known;
            }
        }

        var measure = new Measure(end, tables.To(end)) { Place = place };
        for (var visit = start; order[visit].Next != Visit.None; visit = order[visit].Next)
            measure.Distance -= measure.Table.Rise(order[visit].Place, order[order[visit].Next].Place);
        measures[robot] = measure;
        return measure;
    }

    private sealed record Measure(int End, PackedDistanceTable Table)
    {
        public int Place { get; set; }

        public int Distance { get; set; }
    }
}
