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
    private const int CachedSplits = 1 << 14;

    private readonly FingerprintCache<Split> known = new(CachedSplits);
    private readonly CorridorSplitter corridors = new(lowLevel, reasoning.Corridors);
    private readonly MddIndex firstIndex = new(lowLevel.Problem.Map.PlaceCount);
    private readonly MddIndex secondIndex = new(lowLevel.Problem.Map.PlaceCount);
    private AreaSplitter? areas;
    private MutexSplitter? mutexes;

    /// <summary>The split for a conflict between two cheapest paths.</summary>
    public Split For(in Conflict conflict, ConflictingAgent first, ConflictingAgent second)
    {
        var key = ConstrainedAgent.KeyOf(first.State, second.State) + SetFingerprint.Of(conflict);
        if (known.Find(key) is { } split && RulesOutBoth(split, first, second))
            return split;
        return known.Store(key, Find(conflict, first, second));
    }

    /// <summary>
    /// The split for a conflict between paths that need not be cheapest. It uses only the techniques that need no
    /// diagram, and gives the branches of a plain split a gain of 0 without measuring them.
    /// </summary>
    public Split ForAnyPaths(in Conflict conflict, ConflictingAgent first, ConflictingAgent second)
    {
        if (CorridorOrTarget(conflict, first, second, withPseudo: false) is { } split)
            return split;
        var left = new Branch(first.Agent, [Against(conflict.Source, conflict.Vertex, conflict.Time)], Gain: 0);
        var right = new Branch(second.Agent, [Against(conflict.Vertex, conflict.Source, conflict.Time)], Gain: 0);
        return new(Counter.PlainSplits, left, right);
    }

    /// <summary>See <see cref="MutexSplitter.Guide"/>; null without mutex propagation.</summary>
    public ConflictingAgent? Guide(ConflictingAgent one, ConflictingAgent other) => mutexes?.Guide(one, other);

    /// <summary>A cached split was made for other paths under the same constraints, so it may miss these.</summary>
    private static bool RulesOutBoth(Split split, ConflictingAgent first, ConflictingAgent second) =>
        split.Kind == Counter.PlainSplits || (split.Left.Forbids(first, second) && split.Right.Forbids(first, second));

    /// <summary>Forbids one agent's part in a conflict: being at the vertex or, in a swap, its move.</summary>
    private static Constraint Against(int source, int vertex, int time) =>
        source == vertex ? Constraint.At(vertex, time) : Constraint.Move(source, vertex, time);

    /// <summary>Goes on to the dearer techniques until a split is cardinal: both children cost more.</summary>
    private Split Find(in Conflict conflict, ConflictingAgent first, ConflictingAgent second)
    {
        if (CorridorOrTarget(conflict, first, second, withPseudo: true) is { } split)
            return split;
        var plain = new Split(
            Counter.PlainSplits,
            Plain(first, conflict.Source, conflict.Vertex, conflict.Time),
            Plain(second, conflict.Vertex, conflict.Source, conflict.Time));
        if (plain.LeastGain > 0)
            return plain;
        var rectangle = Rectangle(conflict, first, second);
        if (rectangle?.LeastGain > 0 || !reasoning.Mutex)
            return rectangle ?? plain;
        mutexes ??= new(lowLevel);
        var mutex = mutexes.Find(first, second);
        if (mutex is { LeastGain: > 0 })
            return mutex;
        return rectangle ?? mutex ?? plain;
    }

    private Split? CorridorOrTarget(
        in Conflict conflict,
        ConflictingAgent first,
        ConflictingAgent second,
        bool withPseudo) =>
        corridors.Find(conflict, first, second, withPseudo)
        ?? Target(conflict, first, second)
        ?? Target(conflict, second, first);

    /// <summary>Either the parked agent arrives after the conflict, or its goal is closed from then on.</summary>
    private Split? Target(in Conflict conflict, ConflictingAgent parked, ConflictingAgent mover)
    {
        if (!reasoning.Targets || lowLevel.Problem.Rules.AtGoal != AtGoal.Stay || conflict.IsSwap)
            return null;
        var isParkedThere = parked.Cost <= conflict.Time && parked.Path[^1] == conflict.Vertex;
        if (!isParkedThere)
            return null;
        Constraint[] arriveLater = [Constraint.CostAtLeast(conflict.Time + 1)];
        Constraint[] keepOff = [Constraint.During(conflict.Vertex, conflict.Time, Time.Never)];
        return Split.IfProgress(Counter.TargetSplits, lowLevel, parked, arriveLater, mover, keepOff);
    }

    private Branch Plain(ConflictingAgent agent, int source, int vertex, int time) =>
        new(agent.Agent, [Against(source, vertex, time)], PlainGain(agent, isSwap: source != vertex, time));

    /// <summary>The cost rises if all cheapest paths take part in the conflict, which the diagram shows.</summary>
    private int PlainGain(ConflictingAgent agent, bool isSwap, int time)
    {
        var mdd = lowLevel.Mdd(agent.State);
        if (!mdd.IsSingleton(time))
            return 0;
        if (isSwap)
            return mdd.IsSingleton(time - 1) ? 1 : 0;

        // An agent that is already parked must make its last arrival after the conflict.
        return Math.Max(1, time + 1 - agent.Cost);
    }

    private Split? Rectangle(in Conflict conflict, ConflictingAgent first, ConflictingAgent second)
    {
        if (reasoning.Rectangles == RectangleReasoning.Off || !lowLevel.Problem.Map.IsGrid)
            return null;
        if (conflict.IsSwap || conflict.Time > Math.Min(first.Cost, second.Cost))
            return null;
        firstIndex.Load(lowLevel.Mdd(first.State));
        secondIndex.Load(lowLevel.Mdd(second.State));
        if (reasoning.Rectangles != RectangleReasoning.Generalized)
        {
            var wholePaths = reasoning.Rectangles == RectangleReasoning.Paths;
            return new RectangleSplitter(lowLevel, conflict, wholePaths).Find(first, firstIndex, second, secondIndex);
        }

        areas ??= new(lowLevel, firstIndex, secondIndex);
        return areas.Find(conflict, first, second);
    }
}
