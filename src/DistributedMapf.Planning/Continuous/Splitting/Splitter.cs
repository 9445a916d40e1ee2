namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Turns a conflict into a set of constraints for each of its agents, after Walker, Sturtevant and Felner, "Generalized
/// and sub-optimal bipartite constraints for conflict-based search" (2020).
/// Invariant: every act that one side forbids collides with every act that the other forbids, so no plan is lost; and
/// each side forbids its agent's present act, so the search moves on.
/// The paper annotates an act with its whole unsafe interval, but an early start of one act and a late start of the
/// other can then miss each other. Here intervals begin at the acts' present starts, which keeps the invariant.
/// </summary>
internal sealed class Splitter(Hazards hazards, DiscConstraints kind)
{
    private const int MostRemembered = 1 << 16;

    private readonly MoveGraph graph = hazards.Graph;
    private readonly Dictionary<Encounter, (Member[], Member[])> table = [];

    /// <summary>Whether it matters which agent of a conflict comes first.</summary>
    public bool IsLopsided => kind == DiscConstraints.Tma;

    public (Constraint[] First, Constraint[] Second) Split(in Conflict conflict)
    {
        var (first, second) = (conflict.FirstAct, conflict.SecondAct);
        if (first.Parks)
            return SplitAtGoal(first, second);
        if (second.Parks && SplitAtGoal(second, first) is var (parker, passer))
            return (passer, parker);
        switch (kind)
        {
            case DiscConstraints.Classic:
                return ([Constraint.OnMove(first.Move, first.Start, first.Start)], [Constraint.OnMove(second.Move, second.Start, second.Start)]);
            case DiscConstraints.Time:
                return ([Constraint.OnMove(first.Move, first.Start, first.Start + Slack(first, second))], [Constraint.OnMove(second.Move, second.Start, second.Start + Slack(second, first))]);
            case DiscConstraints.Tma:
                // The longer the one move is banned, the less collides with it throughout; a third of the way serves both sides.
                var last = first.Start + (Math.Min(Slack(first, second), graph.DurationOf(first.Move)) / 3);
                return ([Constraint.OnMove(first.Move, first.Start, last)], [Constraint.ShadowOf(first.Move, first.Start, last), Constraint.OnMove(second.Move, second.Start, second.Start)]);
            default:
                var (firsts, seconds) = LookUp(first, second);
                return (Place(firsts, first), Place(seconds, second));
        }
    }

    /// <summary>
    /// Constraints that every path keeps if it breaks the given ones, for disjoint splitting (Li et al. 2019); null where
    /// they cannot be put so. An agent that starts a move within a short enough interval is making it at the interval's end.
    /// </summary>
    public Constraint[]? Opposite(Constraint[] side) => side switch
    {
        [{ Ban: Ban.Move, Subject: var move, Times: var (first, last) }] when last - first < graph.DurationOf(move) => [Constraint.OnlyMove(move, last), Constraint.ArriveAfter(last)],
        [{ Ban: Ban.Arrival, Times.Last: var last }] => [Constraint.ArriveBy(last)],
        _ => null,
    };

    /// <summary>Forbids the first agent all that would collide with the second's act. That may lose plans.</summary>
    public Constraint Avoid(in Conflict conflict) =>
        conflict.FirstAct.Parks ? Constraint.ArriveAfter(Leaves(conflict.FirstAct, conflict.SecondAct))
        : conflict.SecondAct.Parks ? Constraint.ParkedOn(graph.Sources[conflict.SecondAct.Move], conflict.SecondAct.Start)
        : Constraint.ShadowOf(conflict.SecondAct.Move, conflict.SecondAct.Start, conflict.SecondAct.Start);

    /// <summary>Either the one parks after the other has passed, or the other keeps away from then on.</summary>
    private (Constraint[] Parker, Constraint[] Passer) SplitAtGoal(in Act parker, in Act passer)
    {
        var leaves = Leaves(parker, passer);
        return ([Constraint.ArriveAfter(leaves)], [Constraint.ParkedOn(graph.Sources[parker.Move], leaves)]);
    }

    private long Leaves(in Act parker, in Act passer) => passer.Start + hazards.Near(passer.Move, graph.Sources[parker.Move]).Last;

    /// <summary>How much later the act could start and still collide with the other.</summary>
    private long Slack(in Act act, in Act other) => Math.Max(0, hazards.Unsafe(act.Move, other.Move).Last - (act.Start - other.Start));

    private Constraint[] Place(Member[] members, Act core)
    {
        var wait = graph.WaitAt(graph.Sources[core.Move]);
        return Array.ConvertAll(members, member => Constraint.OnMove(wait + member.Slot, core.Start, core.Start + (kind == DiscConstraints.Mvb ? 0 : member.Slack)));
    }

    /// <summary>On a grid, a biclique is the same wherever and whenever its encounter recurs.</summary>
    private (Member[], Member[]) LookUp(in Act first, in Act second)
    {
        if (!graph.IsGrid)
            return Reduce(first, second);
        var (from, otherFrom) = (graph.Points[graph.Sources[first.Move]], graph.Points[graph.Sources[second.Move]]);
        var encounter = new Encounter(ChoiceOf(first.Move), ChoiceOf(second.Move), (int)(from.X - otherFrom.X), (int)(from.Y - otherFrom.Y), first.Start - second.Start);
        if (table.TryGetValue(encounter, out var known))
            return known;
        if (table.Count == MostRemembered)
            table.Clear();
        return table[encounter] = Reduce(first, second);
    }

    /// <summary>A move's shape, above a bit for each shape that can leave its vertex.</summary>
    private long ChoiceOf(int move)
    {
        var choice = (long)graph.Arcs[move].Shape << 40;
        for (var other = graph.Offsets[graph.Sources[move]]; other < graph.Offsets[graph.Sources[move] + 1]; other++)
            choice |= 1L << graph.Arcs[other].Shape;
        return choice;
    }

    /// <summary>The bipartite reduction: the conflict graph round the core pair, its largest biclique, and that one's times.</summary>
    private (Member[], Member[]) Reduce(in Act first, in Act second)
    {
        var (firsts, seconds) = (Rivals(first, second), Rivals(second, first));
        var joined = new bool[firsts.Count, seconds.Count];
        for (var left = 0; left < firsts.Count; left++)
        {
            for (var right = 0; right < seconds.Count; right++)
                joined[left, right] = left == 0 || right == 0 || hazards.Collide(firsts[left], seconds[right]);
        }

        var (keptFirsts, keptSeconds) = Biclique.Largest(joined);
        (firsts, seconds) = ([.. firsts.Where((_, index) => keptFirsts[index])], [.. seconds.Where((_, index) => keptSeconds[index])]);
        return (Annotate(firsts, seconds), Annotate(seconds, firsts));
    }

    /// <summary>The core act, then the others from its vertex and time that collide with the opposing act.</summary>
    private List<Act> Rivals(in Act core, in Act opposing)
    {
        List<Act> rivals = [core];
        var vertex = graph.Sources[core.Move];
        for (var move = graph.Offsets[vertex]; move < graph.Offsets[vertex + 1]; move++)
        {
            if (move != core.Move && hazards.Collide(core with { Move = move }, opposing))
                rivals.Add(core with { Move = move });
        }

        return rivals;
    }

    private Member[] Annotate(List<Act> side, List<Act> others) =>
        [.. side.Select(act => new Member(act.Move - graph.WaitAt(graph.Sources[act.Move]), others.Min(other => Slack(act, other))))];

    /// <summary>An act of a biclique: its place among the moves from its vertex, and for how long it collides with the whole other side.</summary>
    private readonly record struct Member(int Slot, long Slack);

    private readonly record struct Encounter(long FirstChoice, long SecondChoice, int Across, int Down, long Delay);
}
