using DistributedMapf.Execution;

namespace DistributedMapf.Fleet.Routes;

/// <summary>
/// Stands between whatever plans routes and the order that robots drive by. It believes nothing of a change, and shares
/// no code with the search or the forecast. A change that it keeps leaves every clearance as it was, and the order with
/// no cycle.
/// <para>
/// Entering a place waits for two things: the robot's own move before, and the move by which the visit before leaves
/// the place. The times are offered as a proof that these waits have no cycle, and are verified: along a route they
/// must rise, and from one robot to the next they must not fall. A cycle could then consist only of robots that follow
/// each other at one instant, and such rings are looked for. Wrong times can thus get a change refused, but never an
/// unsafe one kept. Only the visits whose links or times have changed are looked at.
/// </para>
/// </summary>
internal sealed class ChangeCheck(Adjacency edges, VisitOrder order, Interlocking interlocking)
{
    /// <summary>Makes a change if it is safe. Otherwise the order stays as it was.</summary>
    public ChangeFault? TryApply(TimedRoute[] changes)
    {
        if (FaultOfForm(changes) is { } faultOfForm)
            return faultOfForm;

        order.Try(changes);
        ChangeFault? fault = null;
        if (Array.Exists(changes, GoesBeforeAClearance))
            fault = ChangeFault.ChangesClearance;
        else if (FindUnprovedVisit() is not null)
            fault = ChangeFault.MayDeadlock;

        if (fault is null)
            order.Keep();
        else
            order.Undo();
        return fault;
    }

    /// <summary>What is wrong with a change whatever the other robots do; null if nothing is.</summary>
    public ChangeFault? FaultOfForm(TimedRoute[] changes)
    {
        if (!IsWellFormed(changes))
            return ChangeFault.Malformed;
        return Array.TrueForAll(changes, KeepsClearance) ? null : ChangeFault.ChangesClearance;
    }

    /// <summary>A visit that may wait for ever; null if the whole order is free of deadlock.</summary>
    public int? FindUnprovedVisit()
    {
        foreach (var id in order.Unverified.Members)
        {
            ref readonly var visit = ref order[id];
            if (visit.Robot == Visit.None)
                continue;

            // A new time bears on what the visit waits for, and on the two that wait for it.
            var follower = visit.Previous == Visit.None ? Visit.None : order[visit.Previous].After;
            if (!WaitsForEarlierMoves(id) || !WaitsForEarlierMoves(visit.Next) || !WaitsForEarlierMoves(follower))
                return id;
        }

        foreach (var id in order.Unverified.Members)
        {
            if (order[id].Robot != Visit.None && IsInRing(id))
                return id;
        }

        order.Unverified.Clear();
        return null;
    }

    private bool IsWellFormed(TimedRoute[] changes)
    {
        HashSet<int> robots = [];
        foreach (var (robot, _, places, enters) in changes)
        {
            if ((uint)robot >= order.AgentCount || !robots.Add(robot))
                return false;
            if (places.Length == 0 || places.Length != enters.Length || (uint)places[0] >= order.PlaceCount)
                return false;
            for (var index = 1; index < places.Length; index++)
            {
                if (!edges[places[index - 1]].Contains(places[index]) || enters[index] is < 0 or >= Visit.Never)
                    return false;
            }
        }

        return true;
    }

    /// <summary>Whether the visit that a change keeps is the robot's own, and the last cleared one or later.</summary>
    private bool KeepsClearance(TimedRoute change) =>
        change.From >= interlocking.ClearedTo(change.Robot)
        && change.From <= order.LastIndexOf(change.Robot)
        && change.Places[0] == order.PlaceAt(change.Robot, change.From);

    private bool GoesBeforeAClearance(TimedRoute change)
    {
        var route = order.RouteOf(change.Robot);
        for (var sequence = change.From + 1; sequence <= route.LastSequence; sequence++)
        {
            var after = order[route[sequence]].After;
            if (after != Visit.None && order[after].Sequence <= interlocking.ClearedTo(order[after].Robot))
                return true;
        }

        return false;
    }

    private bool WaitsForEarlierMoves(int id)
    {
        if (id == Visit.None)
            return true;
        ref readonly var visit = ref order[id];
        if (visit.Previous != Visit.None && order[visit.Previous].Enter >= visit.Enter)
            return false;
        if (visit.Before == Visit.None)
            return true;
        var leaving = order[visit.Before].Next;
        return leaving != Visit.None && order[leaving].Enter <= visit.Enter;
    }

    /// <summary>
    /// Follows who makes room at the instant at which a visit is entered. No two follow one robot, so the chain either
    /// ends or comes back to where it began.
    /// </summary>
    private bool IsInRing(int start)
    {
        var instant = order[start].Enter;
        for (var visit = start; order[visit].Before != Visit.None;)
        {
            visit = order[order[visit].Before].Next;
            if (visit == start)
                return true;
            if (order[visit].Enter != instant)
                break;
        }

        return false;
    }
}
