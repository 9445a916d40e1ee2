using System.Runtime.CompilerServices;
using DistributedMapf.Fleet.Forecasting;
using DistributedMapf.Fleet.Routes;
using DistributedMapf.Space;

namespace DistributedMapf.Fleet.Repairs;

/// <summary>
/// The forecast as one repair sees it: without what the robots of its group were to do beyond their clearances, and
/// with the new routes that it has found so far. The order itself is not touched, so a repair that fails has nothing to
/// put back. A place that a robot is cleared to is taken from now on, whenever the robot gets there.
/// </summary>
internal sealed class Occupancy(Forecast forecast)
{
    private readonly VisitOrder order = forecast.Order;
    private readonly bool[] isInGroup = new bool[forecast.Order.AgentCount];
    private readonly List<int> group = [];

    // The group's stays at each place, in order of time, and the places that have had any.
    private readonly Timelines<Stay> groupStays = new(forecast.Order.PlaceCount);
    private readonly List<int> usedPlaces = [];

    private Stay[] found = new Stay[16];

    /// <summary>Takes robots out. Each stays at the end of its clearance until it could first have left.</summary>
    public void Begin(ReadOnlySpan<int> robots)
    {
        foreach (var robot in group)
            isInGroup[robot] = false;
        foreach (var place in usedPlaces)
            groupStays.Clear(place);
        usedPlaces.Clear();
        group.Clear();
        group.AddRange(robots);
        foreach (var robot in robots)
        {
            isInGroup[robot] = true;
            Add(StartOf(robot), new(Enter: 0, forecast.DepartureOf(robot), Onward: Visit.None));
        }
    }

    /// <summary>Frees the place from which a robot of the group is about to be planned.</summary>
    public void Lift(int robot) => groupStays.RemoveAt(StartOf(robot), 0);

    /// <summary>Adds the new route of a robot that has been lifted.</summary>
    public void Add(TimedRoute route)
    {
        for (var index = 0; index < route.Places.Length; index++)
        {
            var isLast = index == route.Places.Length - 1;
            var enter = index == 0 ? 0 : route.Enters[index];
            var leave = isLast ? Visit.Never : route.Enters[index + 1];
            Add(route.Places[index], new(enter, leave, isLast ? Visit.None : route.Places[index + 1]));
        }
    }

    /// <summary>
    /// In order of time, the stays at a place that end after one time, up to the first that begins after another.
    /// Valid until the next call.
    /// </summary>
    public ReadOnlySpan<Stay> StaysAt(int place, long endingAfter, long until)
    {
        var visits = order.At(place);
        var ofGroup = groupStays[place];
        if (found.Length < visits.Length + ofGroup.Length)
            found = new Stay[2 * (visits.Length + ofGroup.Length)];

        var count = 0;
        for (var position = order.FirstLeftAfter(visits, endingAfter); position < visits.Length; position++)
        {
            ref readonly var visit = ref order[visits[position]];
            var beyondClearance = visit.Sequence - forecast[visit.Robot].Cleared;
            if (beyondClearance >= 0 && isInGroup[visit.Robot])
                continue;
            var enter = beyondClearance > 0 ? visit.Enter : 0;
            found[count++] = new(enter, visit.Leave, Onward: Visit.None);
            if (enter > until)
                break;
        }

        foreach (var stay in ofGroup)
        {
            if (stay.Leave <= endingAfter)
                continue;
            var slot = count++;
            for (; slot > 0 && found[slot - 1].Leave > stay.Leave; slot--)
                found[slot] = found[slot - 1];
            found[slot] = stay;
        }

        return found.AsSpan(0, count);
    }

    /// <summary>
    /// Whether a move at that instant would complete a swap, or a ring of robots that all step at once.
    /// </summary>
    public bool ClosesRing(int from, int to, long instant)
    {
        var place = to;
        while (place != Visit.None && place != from)
            place = OnwardFrom(place, instant);
        return place == from;
    }

    private int StartOf(int robot) => order[forecast.ClearedVisitOf(robot)].Place;

    /// <summary>Where the robot goes that leaves a place at that instant; none if nobody does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int OnwardFrom(int place, long instant)
    {
        foreach (var stay in groupStays[place])
        {
            if (stay.Leave == instant)
                return stay.Onward;
        }

        var visits = order.At(place);
        var position = order.FirstLeftAfter(visits, instant - 1);
        if (position == visits.Length)
            return Visit.None;
        ref readonly var visit = ref order[visits[position]];
        var isTakenOut = isInGroup[visit.Robot] && visit.Sequence >= forecast[visit.Robot].Cleared;
        return visit.Leave != instant || isTakenOut ? Visit.None : order[visit.Next].Place;
    }

    private void Add(int place, Stay stay)
    {
        var others = groupStays[place];
        var position = others.Length;
        while (position > 0 && others[position - 1].Enter > stay.Enter)
            position--;
        groupStays.Insert(place, position, stay);
        usedPlaces.Add(place);
    }

    /// <summary>A robot's time at a place. Only the group's stays say where it goes next.</summary>
    internal readonly record struct Stay(long Enter, long Leave, int Onward);
}
