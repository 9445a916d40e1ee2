using System.Globalization;
using DistributedMapf.Fleet.Forecasting;
using DistributedMapf.Fleet.Routes;

namespace DistributedMapf.Fleet.Breakdowns;

/// <summary>
/// Frees the robots that repairs have not got round one that has broken down. It first cuts from every route what
/// would never be driven. That is safe: whatever waits for a visit that is cut is cut too, so each route then ends
/// where its robot can stay. It then adds a <see cref="JointMove"/> from the routes' ends to the goals. That is safe
/// too, since new visits wait for old ones and no old one waits for a new one. Repairs pull it forward in time
/// afterwards.
/// </summary>
internal static class Rescue
{
    /// <summary>
    /// Gives, for each robot that has not broken down and whose route no longer ends at its goal, why.
    /// </summary>
    public static Dictionary<int, StrandingCause> Run(
        Dispatcher dispatcher,
        Map map,
        int[] goals,
        CancellationToken cancellation)
    {
        var order = dispatcher.Order;
        var robots = Enumerable.Range(0, order.AgentCount).ToLookup(dispatcher.IsBroken);
        Require(dispatcher.Redirect([.. Enumerable.Range(0, order.AgentCount).Select(CutBack)]));

        var held = robots[true].SelectMany(robot => order.Copy(robot, dispatcher.ReachedBy(robot)).Places).ToHashSet();
        int[] working = [.. robots[false]];
        var move = JointMove.Find(
            Without(map, held),
            starts: Array.ConvertAll(working, order.EndOf),
            goals: Array.ConvertAll(working, robot => goals[robot]),
            cancellation);
        var allAtRest = working.Max(order.ArrivalOf);
        var added = working.Select((robot, index) =>
            TimedRoute.OfSteps(robot, order.LastIndexOf(robot), move.Paths[index], allAtRest, Paces.TicksPerStep));
        Require(dispatcher.Redirect([.. added]));

        Dictionary<int, StrandingCause> stranded = [];
        foreach (var (index, robot) in working.Index())
        {
            if (held.Contains(goals[robot]))
                stranded[robot] = StrandingCause.GoalHeld;
            else if (order.EndOf(robot) != goals[robot])
                stranded[robot] = move.HasWay[index] ? StrandingCause.NoRoom : StrandingCause.CutOff;
        }

        return stranded;

        TimedRoute CutBack(int robot)
        {
            var route = order.RouteOf(robot);
            var last = route.LastSequence;
            while (last > dispatcher.ClearedTo(robot) && order[route[last]].Enter >= Dispatcher.BrokenUntil)
                last--;
            return new(robot, last, [order[route[last]].Place], [order[route[last]].Enter]);
        }
    }

    /// <summary>The same vertices under the same numbers, with no edge to or from those places.</summary>
    private static Map Without(Map map, HashSet<int> places)
    {
        string[] names = [.. Enumerable.Range(0, map.PlaceCount).Select(v => v.ToString(CultureInfo.InvariantCulture))];
        List<(string From, string To)> edges = [];
        for (var from = 0; from < map.PlaceCount; from++)
        {
            foreach (var to in map.Successors[from])
            {
                if (!places.Contains(from) && !places.Contains(to))
                    edges.Add((names[from], names[to]));
            }
        }

        return Map.Roadmap(names, edges);
    }

    private static void Require(ChangeFault? fault)
    {
        if (fault is not null)
            throw new InvalidOperationException($"a rescue was refused: {fault}");
    }
}
