namespace DistributedMapf;

/// <summary>Judges plans. It shares no logic with the planners.</summary>
public static class PlanValidator
{
    /// <summary>Every fault of a plan under the problem's rules: those of single paths first, then those between agents, by time. None means valid.</summary>
    /// <remarks>
    /// If the problem has a <see cref="Motion"/>, agents are discs of its radius and must keep to its moves. Otherwise a continuous plan
    /// is judged by its own radius, and may make any straight move across a grid. Waits may have any length.
    /// </remarks>
    /// <exception cref="InputException">The plan is continuous, and the roadmap has no positions.</exception>
    public static IEnumerable<PlanFault> FindFaults(Problem problem, Plan plan)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(plan);
        if (plan.Paths.Length != problem.Agents.Count)
            return [new() { Kind = FaultKind.AgentCount, Agents = [], Message = $"the plan has {Prose.Count(plan.Paths.Length, "agent")}, the problem {problem.Agents.Count}" }];
        if (plan.IsContinuous && !problem.Map.HasPositions)
            throw problem.Map.PositionsFault ?? new InputException("this plan is continuous, but the roadmap has no positions to judge it by", plan.Origin?.File);
        if (plan.IsContinuous || problem.Rules.Motion is not null)
            return new ContinuousPaths(problem, plan).Faults();
        return PathFaults(problem, plan).Concat(CollisionScan.Run(plan, problem.Rules));
    }

    /// <summary>The faults that need no map: jumps between grid cells, then collisions, swaps and (if forbidden) rotations.</summary>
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
                var (from, to) = (plan.Places[path[time - 1]], plan.Places[path[time]]);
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

        var hint = map.IsGrid && problem.Agents.Zip(plan.Paths).All(pair => IsTransposed(pair.First.Start, pair.Second[0]) && IsTransposed(pair.First.Goal, pair.Second[^1]))
            ? "; with x and y swapped, every path would join its start and goal"
            : "";
        for (var agent = 0; agent < plan.Paths.Length; agent++)
        {
            var path = plan.Paths[agent];
            if (vertices[path[0]] != problem.Starts[agent])
                yield return Fault(plan, FaultKind.WrongStart, agent, 0, $"begins at {plan.Places[path[0]]}, not at its start {problem.Agents[agent].Start}{hint}");
            for (var time = 1; time < path.Length; time++)
            {
                var (from, to) = (vertices[path[time - 1]], vertices[path[time]]);
                if (to < 0 && path[time] != path[time - 1])
                    yield return Fault(plan, FaultKind.BlockedPlace, agent, time, $"is at {plan.Places[path[time]]} at step {time}, which is {map.WhyNotFree(plan.Places[path[time]])}");
                else if (from >= 0 && from != to && !map.Successors[from].Contains(to))
                    yield return IllegalMove(plan, agent, time);
            }

            if (vertices[path[^1]] != problem.Goals[agent])
                yield return Fault(plan, FaultKind.WrongGoal, agent, path.Length - 1, $"ends at {plan.Places[path[^1]]} at step {path.Length - 1}, not at its goal {problem.Agents[agent].Goal}{hint}");
        }

        bool IsTransposed(Place place, int id) => plan.Places[id] == new Place(place.Y, place.X);
    }

    private static PlanFault IllegalMove(Plan plan, int agent, int time) =>
        Fault(plan, FaultKind.IllegalMove, agent, time, $"cannot move from {plan.Places[plan.Paths[agent][time - 1]]} to {plan.Places[plan.Paths[agent][time]]} at step {time}");

    private static PlanFault Fault(Plan plan, FaultKind kind, int agent, int time, string what) => new()
    {
        Kind = kind,
        Agents = [agent],
        Place = plan.Places[plan.Paths[agent][time]],
        Time = time,
        Message = $"agent {plan.Names[agent]} {what}",
    };
}
