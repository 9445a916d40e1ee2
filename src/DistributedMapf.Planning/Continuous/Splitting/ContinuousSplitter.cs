using System.Diagnostics;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Turns a conflict into a set of constraints for each of its agents, after Walker, Sturtevant and Felner, "Generalized
/// and sub-optimal bipartite constraints for conflict-based search" (2020).
/// Invariant: every act that one side forbids collides with every act that the other forbids, so no plan is lost; and
/// each side forbids its agent's present act, so the search moves on.
/// The paper annotates an act with its whole unsafe interval, but an early start of one act and a late start of the
/// other can then miss each other. Here intervals begin at the acts' present starts, which keeps the invariant.
/// </summary>
internal sealed class ContinuousSplitter(CollisionTable collisions, DiscConstraints kind)
{
    private const int MostRemembered = 1 << 16;

    private readonly MoveGraph graph = collisions.Graph;
    private readonly Dictionary<Encounter, (Member[], Member[])> table = [];

    /// <summary>Whether it matters which agent of a conflict comes first.</summary>
    public bool IsLopsided => kind == DiscConstraints.Tma;

    public (ContinuousConstraint[] First, ContinuousConstraint[] Second) Split(in ContinuousConflict conflict)
    {
        var first = conflict.FirstAct;
        var second = conflict.SecondAct;
        if (first.Parks)
            return SplitAtGoal(first, second);
        if (second.Parks)
        {
            var (onParker, onPasser) = SplitAtGoal(second, first);
            return (onPasser, onParker);
        }

        switch (kind)
        {
            case DiscConstraints.Classic:
                return ([Forbid(first, duration: 0)], [Forbid(second, duration: 0)]);
            case DiscConstraints.Time:
                return ([Forbid(first, Slack(first, second))], [Forbid(second, Slack(second, first))]);
            case DiscConstraints.Tma:
                // The longer the first move is forbidden, the fewer acts collide with it at all of those times.
                // A third of its slack prunes well on both sides.
                var duration = Math.Min(Slack(first, second), graph.DurationOf(first.Move)) / 3;
                var colliding = ContinuousConstraint.CollidingWith(first.Move, first.Start, first.Start + duration);
                return ([Forbid(first, duration)], [colliding, Forbid(second, duration: 0)]);
            default:
                var (firsts, seconds) = LookUp(first, second);
                return (ToConstraints(firsts, first), ToConstraints(seconds, second));
        }
    }

    /// <summary>
    /// For disjoint splitting (Li et al. 2019): constraints that a path keeps whenever it breaks the given ones; null
    /// if none can say that. An agent that starts a move within an interval shorter than the move is still making it at
    /// the interval's end.
    /// </summary>
    public ContinuousConstraint[]? Opposite(ContinuousConstraint[] side)
    {
        if (side is not [var (kind, subject, (first, last))])
            return null;
        if (kind == ContinuousConstraintKind.Move && last - first < graph.DurationOf(subject))
            return [ContinuousConstraint.OnlyMove(subject, last), ContinuousConstraint.ArriveAfter(last)];
        return kind == ContinuousConstraintKind.Arrival ? [ContinuousConstraint.ArriveBy(last)] : null;
    }

    /// <summary>Forbids the first agent all that would collide with the second's act. That may lose plans.</summary>
    public ContinuousConstraint Avoid(in ContinuousConflict conflict)
    {
        var other = conflict.SecondAct;
        if (conflict.FirstAct.Parks)
            return ContinuousConstraint.ArriveAfter(Leaves(conflict.FirstAct, other));
        return other.Parks
            ? ContinuousConstraint.ParkedOn(graph.Sources[other.Move], other.Start)
            : ContinuousConstraint.CollidingWith(other.Move, other.Start, other.Start);
    }

    /// <summary>Forbids an act's move from its present start, for so many ticks more.</summary>
    private static ContinuousConstraint Forbid(in Act act, long duration) =>
        ContinuousConstraint.OnMove(act.Move, act.Start, act.Start + duration);

    /// <summary>Either the one parks after the other has passed, or the other keeps away from then on.</summary>
    private (ContinuousConstraint[] Parker, ContinuousConstraint[] Passer) SplitAtGoal(in Act parker, in Act passer)
    {
        var leaves = Leaves(parker, passer);
        return (
            [ContinuousConstraint.ArriveAfter(leaves)],
            [ContinuousConstraint.ParkedOn(graph.Sources[parker.Move], leaves)]);
    }

    /// <summary>The last moment at which the passer overlaps the parker's goal.</summary>
    private long Leaves(in Act parker, in Act passer) =>
        passer.Start + collisions.OverlapTimes(passer.Move, graph.Sources[parker.Move]).Last;

    /// <summary>How much later the act could start and still collide with the other.</summary>
    private long Slack(in Act act, in Act other) =>
        Math.Max(0, collisions.UnsafeDelays(act.Move, other.Move).Last - (act.Start - other.Start));

    private ContinuousConstraint[] ToConstraints(Member[] members, Act core)
    {
        var firstMove = graph.Offsets[graph.Sources[core.Move]];
        return Array.ConvertAll(members, member =>
            Forbid(core with { Move = firstMove + member.Slot }, kind == DiscConstraints.Mvb ? 0 : member.Slack));
    }

    /// <summary>On a grid, a biclique is the same wherever and whenever its encounter recurs.</summary>
    private (Member[], Member[]) LookUp(in Act first, in Act second)
    {
        if (!graph.IsGrid)
            return Reduce(first, second);
        var from = graph.Points[graph.Sources[first.Move]];
        var otherFrom = graph.Points[graph.Sources[second.Move]];
        var encounter = new Encounter(
            ChoiceOf(first.Move),
            ChoiceOf(second.Move),
            Across: (int)(from.X - otherFrom.X),
            Down: (int)(from.Y - otherFrom.Y),
            Delay: first.Start - second.Start);
        if (table.TryGetValue(encounter, out var known))
            return known;
        if (table.Count == MostRemembered)
            table.Clear();
        var biclique = Reduce(first, second);
        table[encounter] = biclique;
        return biclique;
    }

    private Choice ChoiceOf(int move)
    {
        var vertex = graph.Sources[move];
        var offered = 0L;
        for (var other = graph.Offsets[vertex]; other < graph.Offsets[vertex + 1]; other++)
        {
            Debug.Assert(graph.Arcs[other].Shape < 64, "A grid has few enough shapes for a bit each.");
            offered |= 1L << graph.Arcs[other].Shape;
        }

        return new(graph.Arcs[move].Shape, offered);
    }

    /// <summary>
    /// The bipartite reduction: builds the conflict graph round the core pair, takes its largest biclique, and finds
    /// for how long each member collides with the other side.
    /// </summary>
    private (Member[], Member[]) Reduce(in Act first, in Act second)
    {
        var firsts = Rivals(first, second);
        var seconds = Rivals(second, first);
        var joined = new bool[firsts.Count, seconds.Count];
        for (var left = 0; left < firsts.Count; left++)
        {
            for (var right = 0; right < seconds.Count; right++)
                joined[left, right] = left == 0 || right == 0 || collisions.Collide(firsts[left], seconds[right]);
        }

        var (keptFirsts, keptSeconds) = Biclique.Largest(joined);
        firsts = [.. firsts.Where((_, index) => keptFirsts[index])];
        seconds = [.. seconds.Where((_, index) => keptSeconds[index])];
        return (Annotate(firsts, seconds), Annotate(seconds, firsts));
    }

    /// <summary>The core act, then the others from its vertex and time that collide with the opposing act.</summary>
    private List<Act> Rivals(in Act core, in Act opposing)
    {
        List<Act> rivals = [core];
        var vertex = graph.Sources[core.Move];
        for (var move = graph.Offsets[vertex]; move < graph.Offsets[vertex + 1]; move++)
        {
            if (move != core.Move && collisions.Collide(core with { Move = move }, opposing))
                rivals.Add(core with { Move = move });
        }

        return rivals;
    }

    private Member[] Annotate(List<Act> side, List<Act> others) =>
    [
        .. side.Select(act => new Member(
            Slot: act.Move - graph.Offsets[graph.Sources[act.Move]],
            Slack: others.Min(other => Slack(act, other)))),
    ];

    /// <summary>
    /// An act of a biclique: its place among the moves from its vertex, and for how long it collides with the whole
    /// other side.
    /// </summary>
    private readonly record struct Member(int Slot, long Slack);

    /// <summary>The shape of a move on a grid, and a bit for each shape that can leave its vertex.</summary>
    private readonly record struct Choice(int Shape, long OfferedShapes);

    /// <summary>All that the biclique of a conflict on a grid depends on.</summary>
    private readonly record struct Encounter(Choice First, Choice Second, int Across, int Down, long Delay);
}
