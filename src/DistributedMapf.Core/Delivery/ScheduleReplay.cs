using DistributedMapf.Formats;
using static System.FormattableString;

namespace DistributedMapf;

/// <summary>Follows agents through their actions, one agent after another, and notes what each holds and delivers.</summary>
internal sealed class ScheduleReplay(DeliveryProblem problem, Durations durations)
{
    public const double Slack = 1e-6;
    private const double AngleSlack = 0.5;

    private readonly Site site = problem.Site;
    private readonly bool[] loaded = new bool[problem.Tasks.Count];
    private int here;
    private int? carried;
    private double facing;
    private double arrived;
    private double clock;

    public List<Hold> Holds { get; } = [];

    public bool[] Delivered { get; } = new bool[problem.Tasks.Count];

    public IEnumerable<ScheduleFault> Follow(AgentSchedule agent, int index)
    {
        (here, facing, carried, arrived, clock) = (site.IndexOf(agent.Start), agent.Facing, null, 0, 0);
        if (here < 0 || site.Nodes[here].Role != NodeRole.Parking)
            yield return Fault(ScheduleFaultKind.WrongStart, 0, agent.Start, "starts where there is no parking node");
        if (here < 0)
            yield break;
        foreach (var action in agent.Actions)
        {
            var node = site.Nodes[here].Id;
            if (action.Kind == ActionKind.Move && site.IndexOf(action.To) < 0)
            {
                yield return Fault(ScheduleFaultKind.IllegalMove, action.Start, node, $"moves to {InputFile.Quote(action.To)}, which is not a node");
                yield break;
            }

            if (CheckTiming(action) is { } late)
                yield return Fault(ScheduleFaultKind.WrongTiming, action.Start, node, late);
            if (action.Kind == ActionKind.Move && Move(action, index) is { } astray)
                yield return Fault(ScheduleFaultKind.IllegalMove, action.Start, node, astray);
            if (action.Kind is ActionKind.Load or ActionKind.Unload && Handle(action) is { } wrong)
                yield return Fault(ScheduleFaultKind.WrongHandling, action.Start, node, $"{ScheduleJson.WordOf(action.Kind)}s task {action.Task}, {wrong}");
            (facing, clock) = (action.Kind == ActionKind.Rotate ? action.Facing : facing, action.End);
        }

        Holds.Add(new(here, here, arrived, double.PositiveInfinity, index));
        if (site.Nodes[here].Id != agent.Start || carried is not null)
            yield return Fault(ScheduleFaultKind.NotParked, clock, site.Nodes[here].Id, carried is null ? $"ends away from its parking node {InputFile.Quote(agent.Start)}" : $"ends with task {carried} on board");

        ScheduleFault Fault(ScheduleFaultKind kind, double time, string node, string what) =>
            new() { Kind = kind, Agents = [index], Node = node, Time = time, Message = Invariant($"agent {agent.Name}, on {InputFile.Quote(node)} at time {time}, {what}") };
    }

    private static double AngleBetween(double one, double other, double period) => Math.Abs(Math.IEEERemainder(one - other, period));

    private (double East, double South) Towards(string? id)
    {
        var (from, to) = (site.Nodes[here], site.Nodes[site.IndexOf(id)]);
        return (to.X - from.X, to.Y - from.Y);
    }

    private string? CheckTiming(ScheduleAction action)
    {
        if (!(action.Start >= clock))
            return Invariant($"starts to {ScheduleJson.WordOf(action.Kind)} before it is free, at {clock}");
        var taken = action.End - action.Start;
        var needed = action.Kind switch
        {
            ActionKind.Move when Towards(action.To) is var (east, south) => durations.Move * double.Hypot(east, south),
            ActionKind.Rotate => durations.Rotate * AngleBetween(action.Facing, facing, 360) / 90,
            ActionKind.Load => durations.Load,
            ActionKind.Unload => durations.Unload,
            _ => Math.Max(taken, 0),
        };

        // Late in a long schedule, a double cannot tell millionths apart.
        return Math.Abs(taken - needed) < Slack + (1e-15 * Math.Min(action.End, DeliveryLimits.Time)) ? null : Invariant($"takes {taken} to {ScheduleJson.WordOf(action.Kind)}, but needs {needed}");
    }

    private string? Move(ScheduleAction action, int agent)
    {
        var (from, to) = (here, site.IndexOf(action.To));
        var (east, south) = Towards(action.To);
        Holds.Add(new(from, from, arrived, action.Start, agent));
        (here, arrived) = (to, action.End);
        if (!site.Neighbours[from].Contains(to))
            return $"moves to {InputFile.Quote(action.To)} with no edge between them";
        Holds.Add(new(Math.Min(from, to), Math.Max(from, to), action.Start, action.End, agent));
        return AngleBetween(double.RadiansToDegrees(Math.Atan2(east, -south)), facing, 180) <= AngleSlack ? null : Invariant($"moves sideways to {InputFile.Quote(action.To)}, facing {facing}");
    }

    private string? Handle(ScheduleAction action)
    {
        if (action.Task < 0 || action.Task >= problem.Tasks.Count)
            return "which is not in the table";
        var (task, node, loads) = (problem.Tasks[action.Task], site.Nodes[here], action.Kind == ActionKind.Load);
        var endpoint = loads ? task.Pickup : task.Delivery;
        var fault = node.Id != endpoint ? $"which needs {InputFile.Quote(endpoint)}"
            : node.Facing is { } needed && !(AngleBetween(needed, facing, 360) <= AngleSlack) ? Invariant($"facing {facing} instead of {needed}")
            : !loads ? (carried == action.Task ? null : "which it does not carry")
            : carried is not null ? $"but still carries task {carried}"
            : loaded[action.Task] ? "which is loaded twice"
            : action.Start < task.Release ? Invariant($"which is not released until {task.Release}")
            : null;
        (loads ? loaded : Delivered)[action.Task] = true;
        carried = loads ? action.Task : null;
        return fault;
    }

    /// <summary>An edge by its two ends, or a node as both, and when an agent holds it.</summary>
    internal readonly record struct Hold(int Low, int High, double From, double Until, int Agent);
}
