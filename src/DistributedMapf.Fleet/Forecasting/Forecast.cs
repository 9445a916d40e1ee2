using DistributedMapf.Fleet.Routes;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Fleet.Forecasting;

/// <summary>
/// Gives each visit of an order its earliest time, if every robot keeps its pace from where it is. An update looks only
/// at the visits for which something has changed, and follows their effects for as long as there are any. It takes
/// them in the order of their old times, which is an order of their waits, so that it seldom looks at one twice.
/// </summary>
internal sealed class Forecast(VisitOrder order)
{
    private readonly RobotState[] states = new RobotState[order.AgentCount];
    private readonly bool[] hasNewPace = new bool[order.AgentCount];
    private readonly MonotoneQueue queue = new();
    private bool[] isQueued = [];

    public VisitOrder Order => order;

    /// <summary>How many visits the updates have looked at.</summary>
    public long Work { get; private set; }

    /// <summary>A robot's state at the last update.</summary>
    public ref readonly RobotState this[int robot] => ref states[robot];

    /// <summary>The last visit to which a robot is cleared.</summary>
    public int ClearedVisitOf(int robot) => order.RouteOf(robot)[states[robot].Cleared];

    /// <summary>The earliest time at which a robot can have moved on from the end of its clearance.</summary>
    public long DepartureOf(int robot) => EarliestAfter(ClearedVisitOf(robot));

    /// <summary>The earliest time at which a robot can have moved on from a visit, if nobody is in its way.</summary>
    public long EarliestAfter(int id)
    {
        ref readonly var visit = ref order[id];
        ref readonly var state = ref states[visit.Robot];
        return visit.Previous == Visit.None ? state.NextMoveAt : visit.Enter + state.Pace;
    }

    /// <summary>Takes in where the robots are now, and all changes of the order since the last update.</summary>
    public void Update(ReadOnlySpan<RobotState> current)
    {
        if (isQueued.Length < order.IdBound)
            isQueued = new bool[order.IdBound];
        queue.Clear();
        for (var robot = 0; robot < states.Length; robot++)
        {
            order.DropBefore(robot, current[robot].Reached);
            hasNewPace[robot] = current[robot].Pace != states[robot].Pace;
            states[robot] = current[robot];
            var here = order.RouteOf(robot).First;
            if (order[here].Enter != current[robot].ReachedAt)
                order.SetEnter(here, current[robot].ReachedAt);
            Enqueue(order[here].Next);
        }

        foreach (var visit in order.Relinked.Members)
        {
            if (order[visit].Robot != Visit.None && order[visit].Previous != Visit.None)
                Enqueue(visit);
        }

        order.Relinked.Clear();
        while (queue.TryPop(out var visit))
            Revise(visit);
    }

    private void Revise(int id)
    {
        Work++;
        isQueued[id] = false;
        ref readonly var visit = ref order[id];
        var enter = EarliestAfter(visit.Previous);
        if (visit.Before != Visit.None)
            enter = Math.Max(enter, order[visit.Before].Leave);
        if (enter != visit.Enter)
        {
            order.SetEnter(id, enter);
            Enqueue(visit.Next);
            Enqueue(order[visit.Previous].After);
        }
        else if (hasNewPace[visit.Robot])
        {
            Enqueue(visit.Next);
        }
    }

    private void Enqueue(int visit)
    {
        if (visit == Visit.None || isQueued[visit])
            return;
        isQueued[visit] = true;
        queue.Push(order[visit].Enter, visit);
    }
}
