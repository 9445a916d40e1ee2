using System.Runtime.InteropServices;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>
/// Corridor reasoning: sections 8 and 9 of the paper. A corridor is a chain of vertices with two neighbours each, plus
/// its two ends; agents cannot pass in it, whichever way its edges point. The chain is held so that the "rising" agent
/// travels towards its last vertex and the "falling" agent towards its first.
/// We depart twice in the bound for a corridor-target conflict. If the parking agent reaches the far end through the
/// corridor, it needs two more steps to make way and come back. And if the other starts inside, it may never visit the
/// far end, so its arrival there, which the paper counts, is left out.
/// </summary>
internal sealed class CorridorSplitter(LowLevel lowLevel, CorridorReasoning mode)
{
    private readonly Map map = lowLevel.Problem.Map;
    private readonly bool holdsStartsAndGoals = mode is CorridorReasoning.StartsAndGoals or CorridorReasoning.Generalized;
    private readonly List<int> chain = [];

    private int Length => chain.Count - 1;

    public Split? Find(in Conflict conflict, Party first, Party second, bool withPseudo)
    {
        if (mode == CorridorReasoning.Off)
            return null;
        var inside = IsInner(conflict.Vertex, first, second) ? conflict.Vertex : IsInner(conflict.Source, first, second) ? conflict.Source : -1;
        if (inside < 0)
            return withPseudo && mode is CorridorReasoning.Pseudo or CorridorReasoning.Generalized ? Pseudo(conflict, first, second) : null;
        if (!Trace(inside, first, second))
            return null;

        var time = inside == conflict.Vertex ? conflict.Time : conflict.Time - 1;
        var (firstFrom, firstTo) = Passage(first, time);
        var (secondFrom, secondTo) = Passage(second, conflict.IsSwap ? (2 * conflict.Time) - 1 - time : time);
        if (Math.Sign(firstFrom - secondFrom) * Math.Sign(firstTo - secondTo) >= 0)
            return null;

        var (rising, risingTo, falling, fallingTo) = firstTo > secondTo ? (first, firstTo, second, secondTo) : (second, secondTo, first, firstTo);
        if (risingTo == Length && fallingTo == 0)
            return Through(Counter.CorridorSplits, rising, falling);
        if (lowLevel.Problem.Rules.AtGoal == AtGoal.Vanish)
            return null;
        if (risingTo < Length)
            return ToGoal(rising, falling);
        chain.Reverse();
        return ToGoal(falling, rising);
    }

    private bool IsInner(int vertex, Party first, Party second) =>
        map.Neighbours[vertex].Length == 2
        && (holdsStartsAndGoals || (vertex != first.Path[0] && vertex != first.Path[^1] && vertex != second.Path[0] && vertex != second.Path[^1]));

    /// <summary>Follows the chain both ways; false if it closes on itself.</summary>
    private bool Trace(int inside, Party first, Party second)
    {
        chain.Clear();
        chain.Add(inside);
        foreach (var neighbour in map.Neighbours[inside])
        {
            chain.Reverse();
            chain.Add(neighbour);
            while (chain[^1] != inside && IsInner(chain[^1], first, second))
            {
                var sides = map.Neighbours[chain[^1]];
                chain.Add(sides[0] == chain[^2] ? sides[1] : sides[0]);
            }

            if (chain[^1] == chain[0])
                return false;
        }

        return true;
    }

    /// <summary>The positions in the chain where the agent's visit at that step begins and ends.</summary>
    private (int From, int To) Passage(Party party, int time)
    {
        var (from, to) = (Math.Min(time, party.Cost), Math.Min(time, party.Cost));
        while (from > 0 && !IsEnd(party.Path[from]))
            from--;
        while (to < party.Cost && !IsEnd(party.Path[to]))
            to++;
        return (chain.IndexOf(party.Path[from]), chain.IndexOf(party.Path[to]));
    }

    private bool IsEnd(int vertex) => vertex == chain[0] || vertex == chain[^1];

    /// <summary>A vertex's position if it is strictly inside; otherwise 0.</summary>
    private int Inner(int vertex) => CollectionsMarshal.AsSpan(chain)[1..^1].IndexOf(vertex) + 1;

    private bool StartPastEachOther(Party rising, Party falling) => Inner(falling.Path[0]) is > 0 and var start && Inner(rising.Path[0]) > start;

    /// <summary>Algorithm 2: an edge that both must use, in opposite directions, is a corridor of length 1.</summary>
    private Split? Pseudo(in Conflict conflict, Party first, Party second)
    {
        var (before, after) = (conflict.Time - 1, conflict.IsSwap ? conflict.Time : conflict.Time + 1);
        if (after > Math.Min(first.Cost, second.Cost) || first.Path[before] != second.Path[after] || first.Path[after] != second.Path[before] || first.Path[before] == conflict.Vertex)
            return null;
        for (var time = before; time <= after; time++)
        {
            if (!lowLevel.Mdd(first.State).IsSingleton(time) || !lowLevel.Mdd(second.State).IsSingleton(time))
                return null;
        }

        chain.Clear();
        chain.Add(first.Path[before]);
        chain.Add(conflict.Vertex);
        return Through(Counter.PseudoCorridorSplits, first, second);
    }

    /// <summary>One agent is kept from its exit until the other could have passed through, or until it could get there another way.</summary>
    private Split? Through(Counter kind, Party rising, Party falling)
    {
        if (StartPastEachOther(rising, falling))
            return null;
        var risingLimit = lowLevel.Earliest(falling.State, chain[0]) + Length;
        var fallingLimit = lowLevel.Earliest(rising.State, chain[^1]) + Length;
        risingLimit = Math.Min(risingLimit, lowLevel.Earliest(rising.State, chain[^1], risingLimit, notFrom: chain[^2]) - 1);
        fallingLimit = Math.Min(fallingLimit, lowLevel.Earliest(falling.State, chain[0], fallingLimit, notFrom: chain[1]) - 1);
        return Split.IfProgress(kind, lowLevel, rising, [Constraint.During(chain[^1], 0, risingLimit)], falling, [Constraint.During(chain[0], 0, fallingLimit)]);
    }

    /// <summary>The rising agent parks inside: either it arrives after the other has gone by, or the other goes round.</summary>
    private Split? ToGoal(Party parking, Party falling)
    {
        if (StartPastEachOther(parking, falling))
            return null;
        var goal = Inner(parking.Path[^1]);
        var byFirstEnd = Math.Max(lowLevel.Earliest(parking.State, chain[0]) - 1, lowLevel.Earliest(falling.State, chain[0])) + goal;
        var backAtLastEnd = lowLevel.Earliest(parking.State, chain[^1]) + 2;
        backAtLastEnd = Math.Min(backAtLastEnd, lowLevel.Earliest(parking.State, chain[^1], backAtLastEnd, notFrom: chain[^2]));
        var byLastEnd = Math.Max(backAtLastEnd - 1, Inner(falling.Path[0]) > 0 ? -1 : lowLevel.Earliest(falling.State, chain[^1])) + Length - goal;
        var tooEarly = Math.Min(byFirstEnd, byLastEnd);
        if (tooEarly >= Time.Never - 1)
            return null;

        var detour = lowLevel.Earliest(falling.State, chain[0], notFrom: chain[1]);
        var otherGoal = Inner(falling.Path[^1]);
        var goRound = otherGoal > 0 && otherGoal < goal ? Constraint.CostAtLeast(detour + otherGoal) : Constraint.During(chain[0], 0, detour - 1);
        return Split.IfProgress(Counter.CorridorTargetSplits, lowLevel, parking, [Constraint.CostAtLeast(tooEarly + 1)], falling, [goRound]);
    }
}
