namespace DistributedMapf;

/// <summary>
/// Judges a plan of discs: first each path, then the overlaps between the paths that can be placed in space and time.
/// Where the problem has a <see cref="Motion"/>, its radius and moves count. Otherwise the plan's radius does, and any
/// straight move across a grid. A wait may have any length.
/// </summary>
internal sealed class ContinuousValidator(Problem problem, Plan plan)
{
    private readonly Map map = problem.Map;
    private readonly double radius = problem.Rules.Motion?.Radius ?? plan.Radius ?? 0;

    public IEnumerable<PlanFault> Faults()
    {
        List<Track> tracks = [];
        for (var agent = 0; agent < plan.Paths.Length; agent++)
        {
            var places = plan.PathOf(agent);
            var times = plan.TimesOf(agent);
            foreach (var fault in PathFaults(agent, places, times))
                yield return fault;
            if (places.All(map.IsFree) && RiseFromZero(times))
                tracks.Add(new(agent, [.. places.Select(map.PositionOf)], [.. times]));
        }

        foreach (var (first, second, time, distance) in OverlapScan.Run(tracks, radius, problem.Rules.AtGoal))
        {
            var place = plan.Places[plan.Paths[first.Agent][first.StepAt(time)]];
            yield return new()
            {
                Kind = FaultKind.Collision,
                Agents = [first.Agent, second.Agent],
                Place = place,
                Time = time,
                Message = $"agents {plan.Names[first.Agent]} and {plan.Names[second.Agent]} collide near {place} "
                    + $"at time {time:0.######}: their centres are {distance:0.######} apart, "
                    + $"and need {2 * radius:0.######}",
            };
        }
    }

    private static bool RiseFromZero(IReadOnlyList<double> times) =>
        times[0] == 0 && times.Zip(times.Skip(1)).All(step => step.First <= step.Second);

    private IEnumerable<PlanFault> PathFaults(int agent, IReadOnlyList<Place> places, IReadOnlyList<double> times)
    {
        var (_, start, goal) = problem.Agents[agent];
        if (places[0] != start)
        {
            yield return Fault(FaultKind.WrongStart, 0, $"begins at {places[0]}, not at its start {start}");
        }
        else if (WallHit(start, start) is { } wall)
        {
            yield return Fault(
                FaultKind.BlockedPlace, 0, $"overlaps {wall}, which is {map.WhyNotFree(wall)}, at its start");
        }

        if (times[0] != 0)
            yield return Fault(FaultKind.WrongTiming, 0, $"begins at time {times[0]}, not at 0");
        for (var step = 1; step < places.Count; step++)
        {
            if (StepFault(places[step - 1], places[step], times[step - 1], times[step]) is var (kind, what))
                yield return Fault(kind, step, what);
        }

        if (places[^1] != goal)
        {
            yield return Fault(
                FaultKind.WrongGoal,
                places.Count - 1,
                $"ends at {places[^1]} at time {times[^1]:0.######}, not at its goal {goal}");
        }

        PlanFault Fault(FaultKind kind, int step, string what) =>
            new()
            {
                Kind = kind,
                Agents = [agent],
                Place = places[step],
                Time = times[step],
                Message = $"agent {plan.Names[agent]} {what}",
            };
    }

    private (FaultKind Kind, string What)? StepFault(Place from, Place to, double leaves, double arrives)
    {
        if (arrives < leaves)
        {
            return (
                FaultKind.WrongTiming,
                $"is at {to} at time {arrives:0.######}, before it is at {from} at time {leaves:0.######}");
        }

        if (from == to)
            return null;
        if (!map.IsFree(to))
            return (FaultKind.BlockedPlace, $"is at {to} at time {arrives:0.######}, which is {map.WhyNotFree(to)}");
        if (!map.IsFree(from))
            return null;
        if (!IsMove(from, to))
            return (FaultKind.IllegalMove, $"cannot move from {from} to {to} at time {leaves:0.######}");
        if (WallHit(from, to) is { } wall)
        {
            return (
                FaultKind.BlockedPlace,
                $"overlaps {wall}, which is {map.WhyNotFree(wall)}, "
                + $"as it moves from {from} to {to} at time {leaves:0.######}");
        }

        var length = map.PositionOf(from).DistanceTo(map.PositionOf(to));
        return Math.Abs(arrives - leaves - length) > Motion.Tolerance
            ? (
                FaultKind.WrongTiming,
                $"takes {arrives - leaves:0.#######} to move from {from} to {to} at time {leaves:0.######}, "
                + $"but at unit speed that takes {length:0.#######}")
            : null;
    }

    private bool IsMove(Place from, Place to)
    {
        if (!map.IsGrid)
            return map.Successors[map.VertexOf(from)].Contains(map.VertexOf(to));
        return problem.Rules.Motion is not { } motion || motion.HasMove(to.X - from.X, to.Y - from.Y);
    }

    private Place? WallHit(Place from, Place to) => map.IsGrid ? Walls.FirstHit(map, from, to, radius) : null;
}
