namespace DistributedMapf;

/// <summary>Judges plans. It shares no logic with the planners.</summary>
public static class PlanValidator
{
    /// <summary>
    /// Every fault of a plan under the problem's rules: those of single paths first, then those between agents, by
    /// time. None means valid.
    /// </summary>
    /// <remarks>
    /// If the problem has a <see cref="Motion"/>, agents are discs of its radius and must keep to its moves. Otherwise
    /// a continuous plan is judged by its own radius, and may make any straight move across a grid. Waits may have any
    /// length.
    /// </remarks>
    /// <exception cref="InputException">The plan is continuous, and the roadmap has no positions.</exception>
    public static IEnumerable<PlanFault> FindFaults(Problem problem, Plan plan)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(plan);
        if (plan.Paths.Length != problem.Agents.Count)
        {
            var message = $"the plan has {Prose.Count(plan.Paths.Length, "agent")}, the problem {problem.Agents.Count}";
            return [new() { Kind = FaultKind.AgentCount, Agents = [], Message = message }];
        }

        if (plan.IsContinuous && !problem.Map.HasPositions)
        {
            throw problem.Map.PositionsFault
                ?? new InputException(
                    "this plan is continuous, but the roadmap has no positions to judge it by",
                    plan.Origin?.File);
        }

        if (plan.IsContinuous || problem.Rules.Motion is not null)
            return new ContinuousValidator(problem, plan).Faults();
        return PathFaults(problem, plan).Concat(CollisionScan.Run(plan, problem.Rules));
    }

    /// <summary>
    /// The faults that need no map: jumps between grid cells, then collisions, swaps and (if forbidden) rotations.
    /// </summary>
    /// <exception cref="InputException">The plan is continuous.</exception>
    internal static IEnumerable<PlanFault> FindFaultsWithoutMap(Plan plan, Rotations rotations)
    {
        if (plan.IsContinuous)
        {
            throw new InputException(
                "this plan is continuous: its agents can collide between places, which an order of visits to places "
                + $"cannot prevent, so it cannot become an execution graph; plan again without {Mention.Motion}",
                plan.Origin?.File);
        }

        return Jumps(plan).Concat(CollisionScan.Run(plan, new(plan.AtGoal, rotations)));
    }

    private static IEnumerable<PlanFault> Jumps(Plan plan)
    {
        for (var agent = 0; agent < plan.Paths.Length; agent++)
        {
            var path = plan.Paths[agent];
            for (var time = 1; time < path.Length; time++)
            {
                var from = plan.Places[path[time - 1]];
                var to = plan.Places[path[time]];
                if (Math.Abs((long)from.X - to.X) + Math.Abs((long)from.Y - to.Y) > 1)
                    yield return IllegalMove(plan, agent, time);
            }
        }
    }

    private static IEnumerable<PlanFault> PathFaults(Problem problem, Plan plan)
    {
        var map = problem.Map;
        var vertices = new int[plan.Places.Count];
        for (var id = 0; id < vertices.Length; id++)
            vertices[id] = map.VertexOf(plan.Places[id]);

        var hint = IsTransposed(problem, plan)
            ? "; with x and y swapped, every path would join its start and goal"
            : "";
        for (var agent = 0; agent < plan.Paths.Length; agent++)
        {
            var path = plan.Paths[agent];
            if (vertices[path[0]] != problem.Starts[agent])
            {
                yield return Fault(
                    plan,
                    FaultKind.WrongStart,
                    agent,
                    0,
                    $"begins at {plan.Places[path[0]]}, not at its start {problem.Agents[agent].Start}{hint}");
            }

            for (var time = 1; time < path.Length; time++)
            {
                var from = vertices[path[time - 1]];
                var to = vertices[path[time]];
                var entersBlockedPlace = to < 0 && path[time] != path[time - 1];
                if (entersBlockedPlace)
                {
                    var place = plan.Places[path[time]];
                    var what = $"is at {place} at step {time}, which is {map.WhyNotFree(place)}";
                    yield return Fault(plan, FaultKind.BlockedPlace, agent, time, what);
                }
                else if (from >= 0 && from != to && !map.Successors[from].Contains(to))
                {
                    yield return IllegalMove(plan, agent, time);
                }
            }

            if (vertices[path[^1]] != problem.Goals[agent])
            {
                yield return Fault(
                    plan,
                    FaultKind.WrongGoal,
                    agent,
                    path.Length - 1,
                    $"ends at {plan.Places[path[^1]]} at step {path.Length - 1}, "
                    + $"not at its goal {problem.Agents[agent].Goal}{hint}");
            }
        }

    }

    /// <summary>Whether every path would join its start and goal if x and y were swapped.</summary>
    private static bool IsTransposed(Problem problem, Plan plan)
    {
        if (!problem.Map.IsGrid)
            return false;
        for (var agent = 0; agent < plan.Paths.Length; agent++)
        {
            var (_, start, goal) = problem.Agents[agent];
            var first = plan.Places[plan.Paths[agent][0]];
            var last = plan.Places[plan.Paths[agent][^1]];
            if (first != new Place(start.Y, start.X) || last != new Place(goal.Y, goal.X))
                return false;
        }

        return true;
    }

    private static PlanFault IllegalMove(Plan plan, int agent, int time)
    {
        var from = plan.Places[plan.Paths[agent][time - 1]];
        var to = plan.Places[plan.Paths[agent][time]];
        return Fault(plan, FaultKind.IllegalMove, agent, time, $"cannot move from {from} to {to} at step {time}");
    }

    private static PlanFault Fault(Plan plan, FaultKind kind, int agent, int time, string what) => new()
    {
        Kind = kind,
        Agents = [agent],
        Place = plan.Places[plan.Paths[agent][time]],
        Time = time,
        Message = $"agent {plan.Names[agent]} {what}",
    };
}
