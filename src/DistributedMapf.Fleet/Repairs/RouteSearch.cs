using DistributedMapf.Fleet.Forecasting;
using DistributedMapf.Fleet.Routes;
using DistributedMapf.Planning.Anytime.Guidance;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Fleet.Repairs;

/// <summary>
/// Safe-interval A* (Phillips and Likhachev 2011) through the gaps of a forecast: a way for one robot from the end of
/// its clearance to the end of its route, at its own pace, that delays nobody else. It differs from the planners'
/// searches in that the table is not its own. It reads the gaps of a place from an <see cref="Occupancy"/> when it
/// first gets there, and only those in which a way that is early enough can pass.
/// <para>
/// The way need not be the earliest. The search leans towards the end, since many quick repairs gain more than a few
/// perfect ones. It also counts moves, so that a robot with time to spare waits rather than drives about.
/// </para>
/// </summary>
internal sealed class RouteSearch(Adjacency edges, Forecast forecast, Occupancy occupancy, Lateness lateness)
{
    private const int NoParent = -1;

    // What counts in a gap's priority: each tick by which the arrival is put off, and, for each tick of the robot's
    // pace, each move made and each move still to make.
    private const int DelayWeight = 10;
    private const int MoveWeight = 5;
    private const int DistanceWeight = 7;

    private readonly MonotoneQueue open = new();
    private readonly Block[] blocks = new Block[forecast.Order.PlaceCount];
    private Gap[] gaps = new Gap[1024];
    private int usedGaps;
    private long searches;

    // Of the search under way: the robot's pace, and bounds on its arrival.
    private long pace;
    private long arrivalAlone;
    private long earliestArrival;
    private long latestArrival;

    /// <summary>The gaps expanded so far.</summary>
    public long Work { get; private set; }

    /// <summary>Null if the robot cannot arrive by that time. It must have been lifted from the occupancy.</summary>
    public TimedRoute? Find(int robot, long latest, SeededRandom random)
    {
        var order = forecast.Order;
        var end = order.EndOf(robot);
        var table = lateness.TableOf(robot);
        ref readonly var start = ref order[forecast.ClearedVisitOf(robot)];
        var departure = forecast.DepartureOf(robot);
        var distance = lateness.DistanceOf(robot);
        pace = forecast[robot].Pace;
        arrivalAlone = departure + ((distance - 1) * pace);
        latestArrival = latest;
        var visitors = occupancy.StaysAt(end, endingAfter: start.Enter, until: Visit.Never);
        if (distance == 0 && visitors.IsEmpty)
            return new(robot, start.Sequence, [end], [start.Enter]);
        earliestArrival = Math.Max(arrivalAlone, visitors.IsEmpty ? 0 : visitors[^1].Leave);
        if (earliestArrival > latest)
            return null;

        Begin(start, departure, distance);

        // Ties are broken one way or the other for eight moves at a time, so that repeated searches find other ways.
        var coins = random.NextBits();
        while (open.TryPop(out var index))
        {
            var gap = gaps[index];
            if (gap.IsExpanded)
                continue;
            if (gap.Place == end && gap.Closes == Visit.Never)
                return RouteTo(index, robot, start.Sequence, start.Enter);
            gaps[index].IsExpanded = true;
            Work++;
            var successors = edges[gap.Place];
            var backwards = ((coins >> (gap.Distance >> 3)) & 1) != 0;
            for (var slot = 0; slot < successors.Length; slot++)
            {
                var next = successors[backwards ? successors.Length - 1 - slot : slot];
                var rise = table.Rise(gap.Place, next);
                if (rise < PackedDistanceTable.DeadEnd)
                    Enter(index, next, gap.Distance + rise);
            }
        }

        return null;
    }

    /// <summary>The start has a gap of its own, since the robot is there already or is sure to be.</summary>
    private void Begin(in Visit start, long departure, int distance)
    {
        searches++;
        open.Clear();
        var later = occupancy.StaysAt(start.Place, endingAfter: start.Enter, until: start.Enter);
        var closes = later.IsEmpty ? Visit.Never : later[0].Enter;
        gaps[0] = new(start.Place, distance, Opens: 0, closes) { Enter = departure - pace, Parent = NoParent };
        usedGaps = 1;
        open.Push(key: 0, item: 0);
    }

    /// <summary>Reaches each gap of a place that can be entered from another gap.</summary>
    private void Enter(int parent, int place, int distance)
    {
        var first = gaps[parent].Enter + pace;
        var last = Math.Min(gaps[parent].Closes, latestArrival - (distance * pace));
        if (first > last)
            return;
        var block = blocks[place].Search == searches ? blocks[place] : ReadGaps(place, distance);
        for (var index = block.First; index < block.End; index++)
        {
            ref var gap = ref gaps[index];
            var enter = Math.Max(first, gap.Opens);
            if (enter > last)
                return;
            if (gap.IsExpanded || enter + pace > gap.Closes || enter >= gap.Enter)
                continue;

            // A ring needs one robot that makes room for this one, and one that follows it, at the same instant.
            var mayCloseRing = enter == gap.Opens && enter == gaps[parent].Closes;
            if (mayCloseRing && occupancy.ClosesRing(gaps[parent].Place, place, enter))
                continue;
            gap.Enter = enter;
            gap.Parent = parent;
            gap.Moves = gaps[parent].Moves + 1;
            open.Push(PriorityOf(gap), index);
        }
    }

    /// <summary>No route ends before the last visitor of its last place has left, so time until then is free.</summary>
    private long PriorityOf(in Gap gap)
    {
        var delay = Math.Max(gap.Enter + (gap.Distance * pace) - earliestArrival, 0);
        return (DelayWeight * delay) + (((MoveWeight * gap.Moves) + (DistanceWeight * gap.Distance)) * pace);
    }

    private Block ReadGaps(int place, int distance)
    {
        var earliest = arrivalAlone - (distance * pace);
        var latest = latestArrival - (distance * pace);
        var stays = occupancy.StaysAt(place, endingAfter: earliest - 1, until: latest);
        if (usedGaps + stays.Length + 1 > gaps.Length)
            Array.Resize(ref gaps, 2 * (usedGaps + stays.Length + 1));

        // The robot can wait where it starts, so it need not come back before another has been there.
        if (place == gaps[0].Place)
            earliest = Math.Max(earliest, gaps[0].Closes);

        var first = usedGaps;
        var opens = 0L;
        foreach (var stay in stays)
        {
            if (Math.Max(opens, earliest) + pace <= stay.Enter)
                gaps[usedGaps++] = new(place, distance, opens, stay.Enter);
            opens = stay.Leave;
            if (opens > latest)
                break;
        }

        if (Math.Max(opens, earliest) <= latest)
            gaps[usedGaps++] = new(place, distance, opens, Visit.Never);
        blocks[place] = new(searches, first, usedGaps);
        return blocks[place];
    }

    private TimedRoute RouteTo(int last, int robot, int from, long startEnter)
    {
        var length = 0;
        for (var index = last; index != NoParent; index = gaps[index].Parent)
            length++;
        var places = new int[length];
        var enters = new long[length];
        for (var index = last; index != NoParent; index = gaps[index].Parent)
        {
            length--;
            places[length] = gaps[index].Place;
            enters[length] = gaps[index].Enter;
        }

        enters[0] = startEnter;
        return new(robot, from, places, enters);
    }

    /// <summary>The gaps of one place, from the first up to the end, as one search has read them.</summary>
    private readonly record struct Block(long Search, int First, int End);

    /// <summary>A time in which a place is free, and the earliest known way into it.</summary>
    private record struct Gap(int Place, int Distance, long Opens, long Closes)
    {
        public long Enter = Visit.Never;
        public int Parent;
        public int Moves;
        public bool IsExpanded;
    }
}
