using DistributedMapf.Formats;
using static System.FormattableString;

namespace DistributedMapf;

/// <summary>
/// Checks schedules by replaying them, and shares no logic with the planner. An agent holds a node from its arrival to
/// its departure, both included, and an edge between them. Durations may be off by a millionth, and facings by half a
/// degree.
/// </summary>
public static class ScheduleValidator
{
    /// <summary>
    /// Each agent's own faults, then the collisions, then the tasks left over. A valid schedule has none.
    /// </summary>
    /// <param name="problem">The site and tasks.</param>
    /// <param name="schedule">What to check.</param>
    /// <param name="durations">How long actions must take; null for what the schedule says.</param>
    /// <exception cref="InputException">A duration is out of range.</exception>
    public static IEnumerable<ScheduleFault> FindFaults(
        DeliveryProblem problem,
        Schedule schedule,
        Durations? durations = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(schedule);
        durations?.Check();
        return Faults(problem, schedule, durations ?? schedule.Durations);
    }

    private static IEnumerable<ScheduleFault> Faults(DeliveryProblem problem, Schedule schedule, Durations durations)
    {
        var replay = new ScheduleReplay(problem, durations);
        foreach (var fault in schedule.Agents.SelectMany(replay.Follow))
            yield return fault;
        foreach (var fault in Collisions(problem.Site, schedule, replay.Occupancies))
            yield return fault;
        for (var task = 0; task < problem.Tasks.Count; task++)
        {
            if (replay.Delivered[task])
                continue;
            yield return new()
            {
                Kind = ScheduleFaultKind.Undelivered,
                Agents = [],
                Node = problem.Tasks[task].Delivery,
                Time = schedule.Makespan,
                Message = $"task {task} is never delivered",
            };
        }
    }

    /// <summary>
    /// Goes through each place's occupancies by time, and compares each with the earlier one that ends last.
    /// </summary>
    private static IEnumerable<ScheduleFault> Collisions(
        Site site,
        Schedule schedule,
        List<ScheduleOccupancy> occupancies)
    {
        occupancies.Sort(ScheduleOccupancy.CompareByPlaceThenTime);
        ScheduleOccupancy? lastToEnd = null;
        foreach (var occupancy in occupancies)
        {
            if (lastToEnd is not { } earlier || !earlier.HasSamePlace(occupancy))
            {
                lastToEnd = occupancy;
                continue;
            }

            // A node is still held at the moment of leaving it, and an edge is not.
            var freeAt = occupancy.IsOfNode ? earlier.Until + ScheduleReplay.TimeTolerance : earlier.Until;
            if (earlier.Agent != occupancy.Agent && occupancy.From < freeAt)
                yield return Collision(site, schedule, earlier, occupancy);
            if (occupancy.Until > earlier.Until)
                lastToEnd = occupancy;
        }
    }

    private static ScheduleFault Collision(
        Site site,
        Schedule schedule,
        ScheduleOccupancy earlier,
        ScheduleOccupancy later)
    {
        var low = InputFile.Quote(site.Nodes[later.LowNode].Id);
        var high = InputFile.Quote(site.Nodes[later.HighNode].Id);
        var place = later.IsOfNode ? low : $"the edge from {low} to {high}";
        var agents = $"{schedule.Agents[earlier.Agent].Name} and {schedule.Agents[later.Agent].Name}";
        return new()
        {
            Kind = ScheduleFaultKind.Collision,
            Agents = [earlier.Agent, later.Agent],
            Node = site.Nodes[later.LowNode].Id,
            Time = later.From,
            Message = Invariant($"agents {agents} both hold {place} at time {later.From}"),
        };
    }
}
