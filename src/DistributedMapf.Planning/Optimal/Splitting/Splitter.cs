using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>
/// Finds the split for a conflict: Algorithm 4 of Li et al., "Pairwise symmetry reasoning for multi-agent path finding
/// search" (2021). Corridor reasoning is tried first, then target, then rectangle, then mutex propagation.
/// We depart in classifying a symmetric split by its children's true costs rather than by the conflict under it, and
/// in remembering splits by the two agents' constraints.
/// </summary>
internal sealed class Splitter(LowLevel lowLevel, Reasoning reasoning)
{
    private readonly Memo<Split> known = new(1 << 14);
    private readonly CorridorSplitter corridors = new(lowLevel, reasoning.Corridors);
    private readonly MddIndex firstIndex = new(lowLevel.Problem.Map.PlaceCount);
    private readonly MddIndex secondIndex = new(lowLevel.Problem.Map.PlaceCount);
    private AreaSplitter? areas;
    private MutexSplitter? mutexes;

    public Split For(in Conflict conflict, Party first, Party second)
    {
        var key = AgentState.KeyOf(first.State, second.State) + Fingerprint.Of(conflict);
        return known.Find(key) is { } split && (split.Kind == Counter.PlainSplits || (split.Left.Forbids(first, second) && split.Right.Forbids(first, second)))
            ? split
            : known.Keep(key, Find(conflict, first, second));
    }

    /// <summary>For paths that need not be cheapest: only the techniques that need no diagram. Plain branches are not measured.</summary>
    public Split ForAnyPaths(in Conflict conflict, Party first, Party second) =>
        corridors.Find(conflict, first, second, withPseudo: false) ?? Target(conflict, first, second) ?? Target(conflict, second, first)
        ?? new(Counter.PlainSplits, new(first.Agent, [Against(conflict.Source, conflict.Vertex, conflict.Time)], 0), new(second.Agent, [Against(conflict.Vertex, conflict.Source, conflict.Time)], 0));

    /// <summary>See <see cref="MutexSplitter.Guide"/>; null without mutex propagation.</summary>
    public Party? Guide(Party one, Party other) => mutexes?.Guide(one, other);

    private static Constraint Against(int source, int vertex, int time) => source == vertex ? Constraint.At(vertex, time) : Constraint.Move(source, vertex, time);

    private Split Find(in Conflict conflict, Party first, Party second)
    {
        if ((corridors.Find(conflict, first, second, withPseudo: true) ?? Target(conflict, first, second) ?? Target(conflict, second, first)) is { } split)
            return split;
        var plain = new Split(Counter.PlainSplits, Plain(first, conflict.Source, conflict.Vertex, conflict.Time), Plain(second, conflict.Vertex, conflict.Source, conflict.Time));
        if (plain.LeastGain > 0)
            return plain;
        var rectangle = Rectangle(conflict, first, second);
        if (rectangle?.LeastGain > 0 || !reasoning.Mutex)
            return rectangle ?? plain;
        mutexes ??= new(lowLevel);
        var mutex = mutexes.Find(first, second);
        return (mutex?.LeastGain > 0 ? mutex : rectangle ?? mutex) ?? plain;
    }

    /// <summary>Either the parked agent arrives after the conflict, or its goal is closed from then on.</summary>
    private Split? Target(in Conflict conflict, Party parked, Party mover) =>
        reasoning.Targets && lowLevel.Problem.Rules.AtGoal == AtGoal.Stay && !conflict.IsSwap && parked.Cost <= conflict.Time && parked.Path[^1] == conflict.Vertex
            ? Split.IfProgress(Counter.TargetSplits, lowLevel, parked, [Constraint.CostAtLeast(conflict.Time + 1)], mover, [Constraint.During(conflict.Vertex, conflict.Time, Time.Never)])
            : null;

    private Branch Plain(Party party, int source, int vertex, int time)
    {
        var mdd = lowLevel.Mdd(party.State);
        var gain = !mdd.IsSingleton(time) ? 0 : source == vertex ? Math.Max(1, time + 1 - party.Cost) : mdd.IsSingleton(time - 1) ? 1 : 0;
        return new(party.Agent, [Against(source, vertex, time)], gain);
    }

    private Split? Rectangle(in Conflict conflict, Party first, Party second)
    {
        if (reasoning.Rectangles == RectangleReasoning.Off || !lowLevel.Problem.Map.IsGrid || conflict.IsSwap || conflict.Time > Math.Min(first.Cost, second.Cost))
            return null;
        firstIndex.Load(lowLevel.Mdd(first.State));
        secondIndex.Load(lowLevel.Mdd(second.State));
        if (reasoning.Rectangles != RectangleReasoning.Generalized)
            return new RectangleSplitter(lowLevel, conflict, reasoning.Rectangles == RectangleReasoning.Paths).Find(first, firstIndex, second, secondIndex);
        areas ??= new(lowLevel, firstIndex, secondIndex);
        return areas.Find(conflict, first, second);
    }
}
