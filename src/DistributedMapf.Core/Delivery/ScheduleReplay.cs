using DistributedMapf.Formats;
using static System.FormattableString;

namespace DistributedMapf;

/// <summary>
/// Follows agents through their actions, one agent after another, and notes what each occupies and delivers.
/// </summary>
internal sealed class ScheduleReplay(DeliveryProblem problem, Durations durations)
{
    public const double TimeTolerance = 1e-6;
    private const double AngleTolerance = 0.5;

    private readonly Site site = problem.Site;
    private readonly bool[] loaded = new bool[problem.Tasks.Count];

    // The state of the agent that is being followed.
    private int node;
    private int? carriedTask;
    private double facing;
    private double arrivedAt;
    private double freeAt;

    public List<ScheduleOccupancy> Occupancies { get; } = [];

    public bool[] Delivered { get; } = new bool[problem.Tasks.Count];

    public IEnumerable<ScheduleFault> Follow(AgentSchedule agent, int index)
    {
        node = site.IndexOf(agent.Start);
        facing = agent.Facing;
        carriedTask = null;
        arrivedAt = 0;
        freeAt = 0;
        if (node < 0 || site.Nodes[node].Role != NodeRole.Parking)
            yield return Fault(ScheduleFaultKind.WrongStart, 0, agent.Start, "starts where there is no parking node");
        if (node < 0)
            yield break;
        foreach (var action in agent.Actions)
        {
            var id = site.Nodes[node].Id;
            if (action.Kind == ActionKind.Move && site.IndexOf(action.To) < 0)
            {
                var what = $"moves to {InputFile.Quote(action.To)}, which is not a node";
                yield return Fault(ScheduleFaultKind.IllegalMove, action.Start, id, what);
                yield break;
            }

            if (TimingFault(action) is { } timingFault)
                yield return Fault(ScheduleFaultKind.WrongTiming, action.Start, id, timingFault);
            if (Perform(action, index) is { } fault)
            {
                var kind = action.Kind == ActionKind.Move
                    ? ScheduleFaultKind.IllegalMove
                    : ScheduleFaultKind.WrongHandling;
                yield return Fault(kind, action.Start, id, fault);
            }

            freeAt = action.End;
        }

        Occupancies.Add(ScheduleOccupancy.OfNode(node, arrivedAt, double.PositiveInfinity, index));
        if (ParkingFault(agent) is { } parkingFault)
            yield return Fault(ScheduleFaultKind.NotParked, freeAt, site.Nodes[node].Id, parkingFault);

        ScheduleFault Fault(ScheduleFaultKind kind, double time, string id, string what) => new()
        {
            Kind = kind,
            Agents = [index],
            Node = id,
            Time = time,
            Message = Invariant($"agent {agent.Name}, on {InputFile.Quote(id)} at time {time}, {what}"),
        };
    }

    /// <summary>
    /// The angle between two directions. With a period of 180 degrees, opposite ones count as the same.
    /// </summary>
    private static double AngleBetween(double one, double other, double period) =>
        Math.Abs(Math.IEEERemainder(one - other, period));

    private (double East, double South) OffsetTo(string? id)
    {
        var from = site.Nodes[node];
        var to = site.Nodes[site.IndexOf(id)];
        return (to.X - from.X, to.Y - from.Y);
    }

    // Comparisons are written so that a time or a facing that is not a number fails them.
    private string? TimingFault(ScheduleAction action)
    {
        if (!(action.Start >= freeAt))
            return Invariant($"starts to {ScheduleJson.WordOf(action.Kind)} before it is free, at {freeAt}");
        var taken = action.End - action.Start;
        var needed = action.Kind switch
        {
            ActionKind.Move when OffsetTo(action.To) is var (east, south) => durations.Move * double.Hypot(east, south),
            ActionKind.Rotate => durations.Rotate * AngleBetween(action.Facing, facing, 360) / 90,
            ActionKind.Load => durations.Load,
            ActionKind.Unload => durations.Unload,
            _ => Math.Max(taken, 0),
        };

        // Late in a long schedule, a double cannot tell millionths apart.
        var tolerance = TimeTolerance + (1e-15 * Math.Min(action.End, DeliveryLimits.Time));
        if (Math.Abs(taken - needed) < tolerance)
            return null;
        return Invariant($"takes {taken} to {ScheduleJson.WordOf(action.Kind)}, but needs {needed}");
    }

    private string? ParkingFault(AgentSchedule agent)
    {
        if (carriedTask is not null)
            return $"ends with task {carriedTask} on board";
        var isParked = site.Nodes[node].Id == agent.Start;
        return isParked ? null : $"ends away from its parking node {InputFile.Quote(agent.Start)}";
    }

    /// <summary>
    /// Carries out an action even if it is wrong, so that later faults are found too. Returns what is wrong.
    /// </summary>
    private string? Perform(ScheduleAction action, int agent)
    {
        switch (action.Kind)
        {
            case ActionKind.Move:
                return Move(action, agent);
            case ActionKind.Rotate:
                facing = action.Facing;
                return null;
            case ActionKind.Load or ActionKind.Unload:
                var fault = LoadOrUnload(action);
                return fault is null ? null : $"{ScheduleJson.WordOf(action.Kind)}s task {action.Task}, {fault}";
            default:
                return null;
        }
    }

    private string? Move(ScheduleAction action, int agent)
    {
        var from = node;
        var to = site.IndexOf(action.To);
        var (east, south) = OffsetTo(action.To);
        Occupancies.Add(ScheduleOccupancy.OfNode(from, arrivedAt, action.Start, agent));
        node = to;
        arrivedAt = action.End;
        if (!site.Neighbours[from].Contains(to))
            return $"moves to {InputFile.Quote(action.To)} with no edge between them";
        Occupancies.Add(ScheduleOccupancy.OfEdge(from, to, action.Start, action.End, agent));

        // An agent may drive forwards or backwards.
        var direction = double.RadiansToDegrees(Math.Atan2(east, -south));
        var isAligned = AngleBetween(direction, facing, 180) <= AngleTolerance;
        return isAligned ? null : Invariant($"moves sideways to {InputFile.Quote(action.To)}, facing {facing}");
    }

    private string? LoadOrUnload(ScheduleAction action)
    {
        if (action.Task < 0 || action.Task >= problem.Tasks.Count)
            return "which is not in the table";
        var task = problem.Tasks[action.Task];
        return action.Kind == ActionKind.Load ? Load(action, task) : Unload(action, task);
    }

    private string? Load(ScheduleAction action, DeliveryTask task)
    {
        var fault = PoseFault(task.Pickup) ?? LoadingFault(action, task);
        loaded[action.Task] = true;
        carriedTask = action.Task;
        return fault;
    }

    private string? Unload(ScheduleAction action, DeliveryTask task)
    {
        var fault = PoseFault(task.Delivery) ?? (carriedTask == action.Task ? null : "which it does not carry");
        Delivered[action.Task] = true;
        carriedTask = null;
        return fault;
    }

    /// <summary>Null if the agent stands on the endpoint, and faces as that needs.</summary>
    private string? PoseFault(string endpoint)
    {
        if (site.Nodes[node].Id != endpoint)
            return $"which needs {InputFile.Quote(endpoint)}";
        if (site.Nodes[node].Facing is not { } needed || AngleBetween(needed, facing, 360) <= AngleTolerance)
            return null;
        return Invariant($"facing {facing} instead of {needed}");
    }

    private string? LoadingFault(ScheduleAction action, DeliveryTask task)
    {
        if (carriedTask is not null)
            return $"but still carries task {carriedTask}";
        if (loaded[action.Task])
            return "which is loaded twice";
        return action.Start < task.Release ? Invariant($"which is not released until {task.Release}") : null;
    }
}
