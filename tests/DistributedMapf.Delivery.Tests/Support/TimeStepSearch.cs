using DistributedMapf.Space;

namespace DistributedMapf.Delivery.Tests;

/// <summary>
/// An oracle for the path of the token's holder. It tries every node, facing and whole unit of time, earliest first,
/// and reads the other agents' routes rather than the planner's index of them. The site's lanes must meet at right
/// angles and take whole units of time.
/// </summary>
internal sealed class TimeStepSearch(DeliveryModel model, Token token)
{
    public const int QuarterTurnUnits = 2;

    /// <summary>Facings are in thousandths of a degree.</summary>
    private const int RightAngle = 90_000;

    private static readonly long Unit = SiteGraph.Scale.ToTicks(1);

    private readonly ILookup<(int, int), Hold> holds =
        HoldsOfOthers(model, token).ToLookup(hold => (hold.From, hold.To));

    /// <summary>The first time from which the agent can stay at the goal for ever, or null if there is none.</summary>
    public long? EarliestArrival(Pose start, int goal, int? goalFacing)
    {
        PriorityQueue<(int Node, int Facing), long> open = new();
        HashSet<(int Node, int Facing, long Time)> seen = [];
        open.Enqueue((start.Node, start.Facing.Code), start.Since);
        while (open.TryDequeue(out var state, out var time))
        {
            var (node, facing) = state;
            var isNew = seen.Add((node, facing, time));
            if (!isNew || !IsNodeFree(node, time, time + model.Headway))
                continue;
            var isAtGoal = node == goal && (goalFacing is null || facing == goalFacing);
            if (isAtGoal && IsNodeFree(node, time, Ticks.Never))
                return time;

            var waitEnd = time + Unit;
            open.Enqueue(state, waitEnd);

            var turnEnd = time + (QuarterTurnUnits * Unit);
            if (IsNodeFree(node, time, turnEnd))
            {
                open.Enqueue((node, Turned(facing, quarters: 1)), turnEnd);
                open.Enqueue((node, Turned(facing, quarters: 3)), turnEnd);
            }

            foreach (var lane in model.Graph.Lanes.LanesFrom(node))
            {
                var isAheadOrBehind = (lane.Heading.Code - facing) % (2 * RightAngle) == 0;
                var mayEnter = lane.To == goal || !model.Graph.Lanes.IsTerminal[lane.To];
                var moveEnd = time + lane.Duration;
                if (isAheadOrBehind && mayEnter && IsFree(node, lane.To, time, moveEnd))
                    open.Enqueue((lane.To, facing), moveEnd);
            }
        }

        return null;
    }

    private static int Turned(int facing, int quarters) => (facing + (quarters * RightAngle)) % (4 * RightAngle);

    private static IEnumerable<Hold> HoldsOfOthers(DeliveryModel model, Token token)
    {
        foreach (var other in token.Others())
        {
            var node = other.Route.Start.Node;
            var since = other.Route.Start.Since;
            foreach (var move in other.Route.Steps.Where(step => step.Kind == ActionKind.Move))
            {
                yield return new(node, node, since, move.Start + model.Headway);
                yield return new(node, move.To, move.Start, move.End);
                yield return new(move.To, node, move.Start, move.End);
                node = move.To;
                since = move.End;
            }

            yield return new(node, node, since, Ticks.Never);
        }
    }

    private bool IsNodeFree(int node, long start, long end) => IsFree(node, node, start, end);

    private bool IsFree(int from, int to, long start, long end) =>
        holds[(from, to)].All(hold => hold.End <= start || end <= hold.Start);

    /// <summary>Another agent is on the lane between two nodes, or at a node if the two are the same.</summary>
    private readonly record struct Hold(int From, int To, long Start, long End);
}
