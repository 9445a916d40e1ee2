using DistributedMapf.Execution;
using DistributedMapf.Fleet.Forecasting;
using DistributedMapf.Fleet.Routes;

namespace DistributedMapf.Fleet.Simulation;

/// <summary>
/// Puts a graph's routes on a map, in the planned order, for a <see cref="Dispatcher"/> to start from.
/// </summary>
internal static class PlannedRoutes
{
    /// <param name="graph">A graph that has passed <see cref="GraphSafety"/>.</param>
    /// <param name="map">Its map.</param>
    /// <exception cref="InputException">A route leaves the map, or the plan has a rotation.</exception>
    public static TimedRoute[] Of(ExecutionGraph graph, Map map)
    {
        // A graph's own times need only give the order. Those of a run with no delays also leave room for each move.
        var run = new FleetRun(graph, BlockingRanges.InPlannedOrder(graph));
        run.Run(DelayStream.ForFleet(graph.Names.Count, new() { Share = 0 }, seed: 0), CancellationToken.None);
        TimedRoute[] routes = [.. graph.Names.Select((_, robot) => RouteOf(graph, map, robot, run.Arrivals))];
        if (graph.Model == ExecutionModel.Lockstep)
            RefuseRotations(graph, map, routes);
        return routes;
    }

    private static TimedRoute RouteOf(ExecutionGraph graph, Map map, int robot, long[] arrivals)
    {
        var routes = graph.Routes;
        List<int> places = [];
        List<long> enters = [];
        for (var visit = routes.Starts[robot]; visit <= routes.Goal(robot); visit++)
        {
            var place = routes.Places[routes.PlaceOf[visit]];
            var vertex = map.VertexOf(place);
            if (vertex < 0)
                throw NotOnMap($"passes {place}, which is {map.WhyNotFree(place)}");

            // An ADG may keep the plan's waits.
            if (places.Count > 0 && places[^1] == vertex)
                continue;
            if (places.Count > 0 && !map.Successors[places[^1]].Contains(vertex))
                throw NotOnMap($"moves from {map.PlaceOf(places[^1])} to {place}, where no edge leads");
            places.Add(vertex);
            enters.Add(arrivals[visit] * Paces.TicksPerStep);
        }

        return new(robot, From: 0, [.. places], [.. enters]);

        InputException NotOnMap(string fault) => Origin.Fault(
            graph.Origin,
            robot,
            $"the graph does not fit {map.File ?? "the map"}: agent {routes.Names[robot]} {fault}; "
            + "give the map that it was planned on");
    }

    private static void RefuseRotations(ExecutionGraph graph, Map map, TimedRoute[] routes)
    {
        var order = new VisitOrder(map.PlaceCount, routes);
        if (new ChangeCheck(map.Successors, order, new(order)).FindUnprovedVisit() is not { } visit)
            return;
        var robot = order[visit].Robot;
        throw Origin.Fault(
            graph.Origin,
            robot,
            $"agent {graph.Names[robot]} enters {map.PlaceOf(order[visit].Place)} in a ring of robots that step at "
            + $"once, which robots that drive at their own pace cannot do; plan with "
            + Mention.Rotations.SetTo(Rotations.Forbid));
    }
}
