using System.Diagnostics;
using System.Runtime.CompilerServices;
using DistributedMapf.Execution;
using DistributedMapf.Space;

namespace DistributedMapf.Fleet.Routes;

/// <summary>
/// Each robot's route, and at each place the order of its visits. A robot may enter a place once all visits before its
/// own have been left. Routes can grow, change and drop their past. A change is on trial until it is kept or undone;
/// <see cref="ChangeCheck"/> says whether it is safe. Not thread-safe.
/// </summary>
internal sealed class VisitOrder : IRouteOrder
{
    private readonly Route[] routes;
    private readonly Timelines<int> visitsTo;
    private readonly Stack<int> freeIds = [];
    private readonly List<Edit> trial = [];
    private Visit[] visits = new Visit[64];
    private int usedIds;

    /// <param name="placeCount">How many places there are.</param>
    /// <param name="wholeRoutes">Each robot's route from where it is, in the order of the robots.</param>
    public VisitOrder(int placeCount, IReadOnlyList<TimedRoute> wholeRoutes)
    {
        PlaceCount = placeCount;
        visitsTo = new(placeCount);
        routes = [.. wholeRoutes.Select(route => new Route(route.From))];
        foreach (var route in wholeRoutes)
        {
            for (var index = 0; index < route.Places.Length; index++)
                Append(route.Robot, route.Places[index], route.Enters[index]);
            Keep();
        }
    }

    public int AgentCount => routes.Length;

    public int PlaceCount { get; }

    public long Bytes => (64L * visits.Length) + (12L * PlaceCount);

    /// <summary>No id is this high.</summary>
    public int IdBound => visits.Length;

    /// <summary>The visits that wait for other visits than when the forecast last emptied this set.</summary>
    public VisitSet Relinked { get; } = new();

    /// <summary>The visits with other links or times than when the check last emptied this set.</summary>
    public VisitSet Unverified { get; } = new();

    /// <summary>Valid until a visit is added.</summary>
    public ref readonly Visit this[int visit]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref visits[visit];
    }

    public Route RouteOf(int robot) => routes[robot];

    /// <summary>The visits to a place, in their order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> At(int place) => visitsTo[place];

    /// <summary>When a robot is forecast to reach the end of its route, or when it did.</summary>
    public long ArrivalOf(int robot) => visits[routes[robot].Last].Enter;

    public int EndOf(int robot) => visits[routes[robot].Last].Place;

    public int LastIndexOf(int agent) => routes[agent].LastSequence;

    public int PlaceAt(int agent, int index) => visits[routes[agent][index]].Place;

    public int? GoesFirst(int agent, int index, ReadOnlySpan<int> reached, ReadOnlySpan<int> cleared)
    {
        // An earlier visit of the robot's own is cleared already, so nobody is before that.
        var before = visits[routes[agent][index]].Before;
        return before == Visit.None || visits[before].Robot == agent ? null : visits[before].Robot;
    }

    /// <summary>The position, among a place's visits, of the first that is left after that time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FirstLeftAfter(ReadOnlySpan<int> visitsToPlace, long time)
    {
        var low = 0;
        var high = visitsToPlace.Length;
        while (low < high)
        {
            var middle = (low + high) >> 1;
            if (visits[visitsToPlace[middle]].Leave <= time)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>A copy of a robot's route from a sequence number on.</summary>
    public TimedRoute Copy(int robot, int from)
    {
        var ids = routes[robot].Visits[(from - routes[robot].FirstSequence)..];
        var places = new int[ids.Length];
        var enters = new long[ids.Length];
        for (var index = 0; index < ids.Length; index++)
        {
            places[index] = visits[ids[index]].Place;
            enters[index] = visits[ids[index]].Enter;
        }

        return new(robot, from, places, enters);
    }

    /// <summary>A copy of all routes, from which an equal order can be made.</summary>
    public TimedRoute[] Copy() => [.. routes.Select((route, robot) => Copy(robot, route.FirstSequence))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetEnter(int visit, long time)
    {
        Debug.Assert(trial.Count == 0, "Times do not change during a trial, which could not undo them.");
        visits[visit].Enter = time;
        var previous = visits[visit].Previous;
        if (previous != Visit.None)
            visits[previous].Leave = time;
        Unverified.Add(visit);
    }

    /// <summary>Forgets the visits that a robot has left.</summary>
    public void DropBefore(int robot, int sequence)
    {
        Debug.Assert(trial.Count == 0, "No robot reports during a trial.");
        var route = routes[robot];
        while (route.FirstSequence < sequence)
        {
            var visit = route.First;
            Unlink(visit);
            route.DropFirst();
            visits[route.First].Previous = Visit.None;
            freeIds.Push(visit);
        }
    }

    /// <summary>Puts new routes on trial. Each must begin with a visit that its robot has.</summary>
    public void Try(ReadOnlySpan<TimedRoute> changes)
    {
        foreach (var change in changes)
        {
            while (routes[change.Robot].LastSequence > change.From)
                trial.Add(RemoveLast(change.Robot));
        }

        foreach (var change in changes)
        {
            for (var index = 1; index < change.Places.Length; index++)
                Append(change.Robot, change.Places[index], change.Enters[index]);
        }
    }

    /// <summary>Makes the changes on trial final.</summary>
    public void Keep()
    {
        foreach (var edit in trial)
        {
            if (!edit.IsAddition)
                freeIds.Push(edit.Visit);
        }

        trial.Clear();
    }

    /// <summary>Takes back all changes on trial.</summary>
    public void Undo()
    {
        for (var index = trial.Count - 1; index >= 0; index--)
        {
            var edit = trial[index];
            if (edit.IsAddition)
                freeIds.Push(RemoveLast(edit.Robot).Visit);
            else
                Link(edit.Visit, edit.Robot, edit.Position);
        }

        trial.Clear();
    }

    private void Append(int robot, int place, long enter)
    {
        if (!freeIds.TryPop(out var visit))
        {
            visit = usedIds++;
            if (visit == visits.Length)
                Array.Resize(ref visits, 2 * visit);
        }

        var others = At(place);
        var position = others.Length;
        while (position > 0 && visits[others[position - 1]].Enter > enter)
            position--;
        visits[visit].Place = place;
        visits[visit].Enter = enter;
        Link(visit, robot, position);
        trial.Add(new(IsAddition: true, visit, robot, position));
    }

    /// <summary>Puts a visit at the end of a robot's route, and at a position in the order of its place.</summary>
    private void Link(int id, int robot, int position)
    {
        var route = routes[robot];
        ref var visit = ref visits[id];
        var others = At(visit.Place);
        visit.Robot = robot;
        visit.Sequence = route.LastSequence + 1;
        visit.Leave = Visit.Never;
        visit.Previous = route.Last;
        visit.Next = Visit.None;
        if (visit.Previous != Visit.None)
        {
            visits[visit.Previous].Next = id;
            visits[visit.Previous].Leave = visit.Enter;
            NoteRelinked(visits[visit.Previous].After);
        }

        var after = position < others.Length ? others[position] : Visit.None;
        Join(position > 0 ? others[position - 1] : Visit.None, id);
        Join(id, after);
        visitsTo.Insert(visit.Place, position, id);
        route.Add(id);
    }

    private Edit RemoveLast(int robot)
    {
        var visit = routes[robot].Last;
        var position = Unlink(visit);
        routes[robot].RemoveLast();
        ref var previous = ref visits[visits[visit].Previous];
        previous.Next = Visit.None;
        previous.Leave = Visit.Never;
        NoteRelinked(previous.After);
        return new(IsAddition: false, visit, robot, position);
    }

    /// <summary>Takes a visit out of the order of its place, and gives the position that it had.</summary>
    private int Unlink(int id)
    {
        ref var visit = ref visits[id];
        var position = At(visit.Place).IndexOf(id);
        visitsTo.RemoveAt(visit.Place, position);
        Join(visit.Before, visit.After);
        visit.Robot = Visit.None;
        return position;
    }

    private void Join(int before, int after)
    {
        if (before != Visit.None)
            visits[before].After = after;
        if (after != Visit.None)
            visits[after].Before = before;
        NoteRelinked(after);
    }

    private void NoteRelinked(int visit)
    {
        Relinked.Add(visit);
        Unverified.Add(visit);
    }

    /// <summary>A visit that was added or removed on trial, and its position in the order of its place.</summary>
    private readonly record struct Edit(bool IsAddition, int Visit, int Robot, int Position);
}
