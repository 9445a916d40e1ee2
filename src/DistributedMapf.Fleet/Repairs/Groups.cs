using System.Runtime.InteropServices;
using DistributedMapf.Fleet.Forecasting;
using DistributedMapf.Fleet.Routes;

namespace DistributedMapf.Fleet.Repairs;

/// <summary>
/// Chooses robots to replan together: a late one, those that it waits for, and those that cross its shortest ways
/// (after Li et al., "Anytime multi-agent path finding via large neighborhood search", 2021).
/// </summary>
internal sealed class Groups(Adjacency edges, Forecast forecast, Lateness lateness, SeededRandom random)
{
    private const int MostWalks = 8;

    /// <summary>
    /// The chance that a walk follows a robot's route to whom it waits for, rather than a shortest way.
    /// </summary>
    private const double ChanceOfAwaited = 0.1;

    /// <summary>The chance that a shortest way begins at the end of the clearance, rather than further on.</summary>
    private const double ChanceOfNearStart = 0.75;

    private readonly VisitOrder order = forecast.Order;
    private readonly List<int> chosen = [];
    private int size;

    /// <summary>The places looked at so far.</summary>
    public long Work { get; private set; }

    /// <summary>At most that many robots, the late one first. Valid until the next call.</summary>
    public Span<int> Around(int lateRobot, int most)
    {
        size = most;
        chosen.Clear();
        chosen.Add(lateRobot);
        if (size > 1 && random.Next(2) == 0)
            AddLateVisitors(lateRobot);
        for (var walk = 0; walk < MostWalks && chosen.Count < size; walk++)
        {
            var robot = walk % 2 == 0 ? lateRobot : chosen[random.Next(chosen.Count)];
            if (random.NextDouble() < ChanceOfAwaited)
                AddAwaited(robot);
            else
                AddCrossing(robot);
        }

        return CollectionsMarshal.AsSpan(chosen);
    }

    /// <summary>Adds those that pass the end of a robot's route after it could be there, the latest first.</summary>
    private void AddLateVisitors(int robot)
    {
        var earliest = lateness.EarliestArrivalOf(robot);
        var visit = order[order.RouteOf(robot).Last].Before;
        while (visit != Visit.None && order[visit].Leave > earliest && chosen.Count <= size / 2)
        {
            Add(order[visit].Robot);
            visit = order[visit].Before;
        }
    }

    /// <summary>
    /// Adds the first robot for which this one is forecast to wait, of those that are not chosen yet.
    /// </summary>
    private void AddAwaited(int robot)
    {
        for (var id = order[forecast.ClearedVisitOf(robot)].Next; id != Visit.None; id = order[id].Next)
        {
            Work++;
            ref readonly var visit = ref order[id];
            var waits = visit.Before != Visit.None && visit.Enter > forecast.EarliestAfter(visit.Previous);
            if (waits && Add(order[visit.Before].Robot))
                return;
        }
    }

    /// <summary>Walks a random shortest way from a point of a robot's route, and adds whoever it meets.</summary>
    private void AddCrossing(int robot)
    {
        var route = order.RouteOf(robot);
        var cleared = forecast[robot].Cleared;
        var skipped = random.NextDouble() < ChanceOfNearStart ? 0 : random.Next(route.LastSequence - cleared + 1);
        var from = route[cleared + skipped];
        var table = lateness.TableOf(robot);
        var end = order.EndOf(robot);
        var pace = forecast[robot].Pace;
        var time = forecast.EarliestAfter(from);
        for (var place = order[from].Place; place != end && chosen.Count < size; time += pace)
        {
            Work++;
            var here = place;
            var options = 0;
            foreach (var next in edges[here])
            {
                if (table.Rise(here, next) >= 0)
                    continue;
                options++;
                if (random.Next(options) == 0)
                    place = next;
            }

            // A robot that leaves at this very instant is in the way only if it comes head-on.
            var visits = order.At(place);
            for (var position = order.FirstLeftAfter(visits, time - 1); position < visits.Length; position++)
            {
                ref readonly var met = ref order[visits[position]];
                if (met.Enter >= time + pace)
                    break;
                if (met.Leave > time || order[met.Next].Place == here)
                    Add(met.Robot);
            }
        }
    }

    private bool Add(int robot)
    {
        if (chosen.Count == size || chosen.Contains(robot))
            return false;
        chosen.Add(robot);
        return true;
    }
}
