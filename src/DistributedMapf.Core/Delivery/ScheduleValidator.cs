using DistributedMapf.Formats;
using static System.FormattableString;

namespace DistributedMapf;

/// <summary>
/// Checks schedules by replaying them, and shares no logic with the planner. An agent holds a node from its arrival to
/// its departure, both included, and an edge between them. Durations may be off by a millionth, and facings by half a degree.
/// </summary>
public static class ScheduleValidator
{
    /// <summary>Each agent's own faults, then the collisions, then the tasks left over. A valid schedule has none.</summary>
    /// <param name="problem">The site and tasks.</param>
    /// <param name="schedule">What to check.</param>
    /// <param name="durations">How long actions must take; null for what the schedule says.</param>
    /// <exception cref="InputException">A duration is out of range.</exception>
    public static IEnumerable<ScheduleFault> FindFaults(DeliveryProblem problem, Schedule schedule, Durations? durations = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(schedule);
        durations?.Check();
        return Faults(problem, schedule, durations ?? schedule.Durations);
    }

    private static IEnumerable<ScheduleFault> Faults(DeliveryProblem problem, Schedule schedule, Durations durations)
    {
        var replay = new ScheduleReplay(problem, durations);
        foreach (var fault in schedule.Agents.SelectMany(replay.Follow).Concat(Collisions(problem.Site, schedule, replay.Holds)))
            yield return fault;
        for (var task = 0; task < problem.Tasks.Count; task++)
        {
            if (!replay.Delivered[task])
                yield return new() { Kind = ScheduleFaultKind.Undelivered, Agents = [], Node = problem.Tasks[task].Delivery, Time = schedule.Makespan, Message = $"task {task} is never delivered" };
        }
    }

    private static IEnumerable<ScheduleFault> Collisions(Site site, Schedule schedule, List<ScheduleReplay.Hold> holds)
    {
        holds.Sort((one, other) => (one.Low, one.High, one.From, one.Agent).CompareTo((other.Low, other.High, other.From, other.Agent)));
        ScheduleReplay.Hold? longest = null;
        foreach (var hold in holds)
        {
            if (longest is not { } earlier || (earlier.Low, earlier.High) != (hold.Low, hold.High))
            {
                longest = hold;
                continue;
            }

            var isNode = hold.Low == hold.High;
            if (earlier.Agent != hold.Agent && (isNode ? hold.From < earlier.Until + ScheduleReplay.Slack : hold.From < earlier.Until))
            {
                var (low, high) = (site.Nodes[hold.Low].Id, site.Nodes[hold.High].Id);
                var place = isNode ? InputFile.Quote(low) : $"the edge from {InputFile.Quote(low)} to {InputFile.Quote(high)}";
                yield return new()
                {
                    Kind = ScheduleFaultKind.Collision,
                    Agents = [earlier.Agent, hold.Agent],
                    Node = low,
                    Time = hold.From,
                    Message = Invariant($"agents {schedule.Agents[earlier.Agent].Name} and {schedule.Agents[hold.Agent].Name} both hold {place} at time {hold.From}"),
                };
            }

            if (hold.Until > earlier.Until)
                longest = hold;
        }
    }
}
