namespace DistributedMapf;

/// <summary>What an agent can do.</summary>
public enum ActionKind
{
    /// <summary>Drive along an edge, forwards or backwards.</summary>
    Move,

    /// <summary>Turn on the spot, the shorter way round.</summary>
    Rotate,

    /// <summary>Stand still.</summary>
    Wait,

    /// <summary>Pick up a task's load.</summary>
    Load,

    /// <summary>Put it down.</summary>
    Unload,
}

/// <summary>One action of an agent.</summary>
/// <param name="Kind">What it does.</param>
/// <param name="Start">When it begins.</param>
/// <param name="End">When it is over.</param>
public readonly record struct ScheduleAction(ActionKind Kind, double Start, double End)
{
    /// <summary>Move: the id of the node to drive to.</summary>
    public string? To { get; init; }

    /// <summary>Rotate: the facing to turn to, in degrees clockwise from north.</summary>
    public double Facing { get; init; }

    /// <summary>Load and unload: the index of the task.</summary>
    public int Task { get; init; }

    /// <summary>
    /// Wait: whether the agent holds a standby node, rather than give way for a moment or stand parked.
    /// </summary>
    public bool Standby { get; init; }
}

/// <summary>All that one agent does.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Start">The id of its parking node.</param>
/// <param name="Facing">Its facing at the start.</param>
/// <param name="Actions">Its actions, in order.</param>
public sealed record AgentSchedule(string Name, string Start, double Facing, IReadOnlyList<ScheduleAction> Actions);

/// <summary>Timed actions for a fleet on a site. <see cref="ScheduleValidator"/> says whether they are right.</summary>
public sealed class Schedule
{
    /// <summary>Makes a schedule.</summary>
    /// <param name="agents">What each agent does.</param>
    /// <param name="durations">The durations that it was planned for; null for the defaults.</param>
    /// <exception cref="InputException">A duration is out of range, or a limit is broken.</exception>
    public Schedule(IEnumerable<AgentSchedule> agents, Durations? durations = null)
    {
        Agents = [.. agents.Take(DeliveryLimits.Agents + 1)];
        Durations = durations ?? new();
        Durations.Check();
        if (Agents.Count > DeliveryLimits.Agents
            || Agents.Sum(agent => (long)agent.Actions.Count) > DeliveryLimits.Actions)
        {
            throw new InputException(
                $"a schedule may have at most {DeliveryLimits.Agents} agents and {DeliveryLimits.Actions} actions");
        }

        foreach (var agent in Agents)
        {
            foreach (var action in agent.Actions)
            {
                if (action.Kind != ActionKind.Unload)
                    continue;
                Delivered++;
                Makespan = Math.Max(Makespan, action.End);
            }
        }
    }

    /// <summary>What each agent does.</summary>
    public IReadOnlyList<AgentSchedule> Agents { get; }

    /// <summary>The durations that it was planned for.</summary>
    public Durations Durations { get; }

    /// <summary>The end of the last unload; 0 if there is none.</summary>
    public double Makespan { get; }

    /// <summary>The number of unloads.</summary>
    public int Delivered { get; }

    /// <summary>What was skipped in the schedule's file, with its lines.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}
