using static DistributedMapf.Space.Tests.RandomFloor;

namespace DistributedMapf.Space.Tests;

/// <summary>Knows the other agents' routes as a plain list, and tries every action at every whole time.</summary>
internal sealed class TimeStepOracle(RandomFloor floor, long headway)
{
    private readonly List<Use> uses = [];

    public void Add(Pose start, IEnumerable<Step> steps) => uses.AddRange(UsesOf(start, steps));

    public bool IsClear(Pose start, IEnumerable<Step> steps) => UsesOf(start, steps).All(IsFree);

    /// <summary>
    /// The earliest time from which an agent can stand on the goal for ever, facing rightly; null if none.
    /// </summary>
    public long? EarliestArrival(Pose start, int goal, int? goalDegrees)
    {
        // Once the others have stopped, no way takes longer than every lane and a half turn at every node.
        var othersStop = uses.Select(use => use.From).Append(start.Since).Max() + headway;
        var horizon = othersStop + (8 * NodeCount * Unit);
        var turn = (long)floor.Kinematics.QuarterTurn * Unit;
        var open = new PriorityQueue<(int Node, int Degrees, bool HasMoved), long>();
        open.Enqueue((start.Node, start.Facing.Code / Facing.PerDegree, false), start.Since);
        HashSet<((int, int, bool), long)> seen = [];
        while (open.TryDequeue(out var state, out var time) && time <= horizon)
        {
            var (node, degrees, hasMoved) = state;
            if (!seen.Add((state, time)) || !IsFree(new(node, time, time + headway)))
                continue;
            if (node == goal && degrees == (goalDegrees ?? degrees) && IsFree(new(node, time, Ticks.Never)))
                return time;
            open.Enqueue(state, time + Unit);
            if (IsFree(new(node, time, time + turn + headway)))
            {
                open.Enqueue(state with { Degrees = (degrees + 90) % 360 }, time + turn);
                open.Enqueue(state with { Degrees = (degrees + 270) % 360 }, time + turn);
            }

            if (hasMoved && floor.IsTerminal[node])
                continue;
            foreach (var way in floor.Ways.Where(way => way.From == node && CanDrive(way, degrees)))
            {
                if (IsFree(new(way.Resource, time, time + way.Duration)))
                    open.Enqueue((way.To, degrees, true), time + way.Duration);
            }
        }

        return null;
    }

    public bool CanDrive(Way way, int degrees) =>
        degrees == way.Degrees || (floor.Kinematics.CanReverse && degrees == (way.Degrees + 180) % 360);

    private IEnumerable<Use> UsesOf(Pose start, IEnumerable<Step> steps)
    {
        var node = start.Node;
        var since = start.Since;
        foreach (var move in steps.Where(step => step.Kind == ActionKind.Move))
        {
            yield return new(node, since, move.Start + headway);
            yield return new(
                floor.Ways.Single(way => way.From == node && way.To == move.To).Resource, move.Start, move.End);
            node = move.To;
            since = move.End;
        }

        yield return new(node, since, Ticks.Never);
    }

    private bool IsFree(Use wanted) => !uses.Exists(use => Clash(use, wanted));

    private bool Clash(Use one, Use other)
    {
        if (one.From >= other.Until || other.From >= one.Until)
            return false;
        return one.Resource == other.Resource || floor.Conflicts.Contains((one.Resource, other.Resource));
    }

    private readonly record struct Use(int Resource, long From, long Until);
}
