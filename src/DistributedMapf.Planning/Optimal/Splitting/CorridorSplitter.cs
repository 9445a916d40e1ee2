using System.Runtime.InteropServices;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>
/// Corridor reasoning: sections 8 and 9 of the paper that <see cref="Splitter"/> cites. A corridor is a chain of
/// vertices with two neighbours each, plus its two ends; agents cannot pass in it, whichever way its edges point. Of
/// the two agents, the "rising" one travels towards the chain's last vertex and the "falling" one towards its first.
/// We depart twice in the bound for a corridor-target conflict. If the parking agent reaches the far end through the
/// corridor, it needs two more steps to make way and come back. And if the other starts inside, it may never visit the
/// far end, so its arrival there, which the paper counts, is left out.
/// </summary>
internal sealed class CorridorSplitter(LowLevel lowLevel, CorridorReasoning mode)
{
    private readonly Map map = lowLevel.Problem.Map;
    private readonly bool holdsStartsAndGoals = mode is CorridorReasoning.StartsAndGoals
        or CorridorReasoning.Generalized;
    private readonly List<int> chain = [];

    private int Length => chain.Count - 1;

    public Split? Find(in Conflict conflict, ConflictingAgent first, ConflictingAgent second, bool withPseudo)
    {
        if (mode == CorridorReasoning.Off)
            return null;
        var isVertexInner = IsInner(conflict.Vertex, first, second);
        if (!isVertexInner && !IsInner(conflict.Source, first, second))
        {
            var triesPseudo = withPseudo && mode is CorridorReasoning.Pseudo or CorridorReasoning.Generalized;
            return triesPseudo ? Pseudo(conflict, first, second) : null;
        }

        if (!Trace(isVertexInner ? conflict.Vertex : conflict.Source, first, second))
            return null;

        // When each agent is on that inner vertex. In a swap, one is there before the move and the other after it.
        var firstTime = isVertexInner ? conflict.Time : conflict.Time - 1;
        var secondTime = isVertexInner && conflict.IsSwap ? conflict.Time - 1 : conflict.Time;
        var (firstFrom, firstTo) = Passage(first, firstTime);
        var (secondFrom, secondTo) = Passage(second, secondTime);
        var changeOrder = Math.Sign(firstFrom - secondFrom) * Math.Sign(firstTo - secondTo) < 0;
        if (!changeOrder)
            return null;

        var (rising, falling) = firstTo > secondTo ? (first, second) : (second, first);
        var risingTo = Math.Max(firstTo, secondTo);
        var fallingTo = Math.Min(firstTo, secondTo);
        if (risingTo == Length && fallingTo == 0)
            return Through(Counter.CorridorSplits, rising, falling);
        if (lowLevel.Problem.Rules.AtGoal == AtGoal.Vanish)
            return null;

        // One agent parks inside. If it is the falling one, the chain is turned round so that it rises.
        if (risingTo < Length)
            return ToGoal(rising, falling);
        chain.Reverse();
        return ToGoal(falling, rising);
    }

    private static bool IsStartOrGoal(int vertex, ConflictingAgent agent) =>
        vertex == agent.Path[0] || vertex == agent.Path[^1];

    /// <summary>Whether the vertex can be inside a corridor. In the basic modes a start or goal ends one.</summary>
    private bool IsInner(int vertex, ConflictingAgent first, ConflictingAgent second) =>
        map.Neighbours[vertex].Length == 2
        && (holdsStartsAndGoals || !(IsStartOrGoal(vertex, first) || IsStartOrGoal(vertex, second)));

    /// <summary>Follows the chain both ways; false if it closes on itself.</summary>
    private bool Trace(int inside, ConflictingAgent first, ConflictingAgent second)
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
    private (int From, int To) Passage(ConflictingAgent agent, int time)
    {
        var from = Math.Min(time, agent.Cost);
        var to = from;
        while (from > 0 && !IsEnd(agent.Path[from]))
            from--;
        while (to < agent.Cost && !IsEnd(agent.Path[to]))
            to++;
        return (chain.IndexOf(agent.Path[from]), chain.IndexOf(agent.Path[to]));
    }

    private bool IsEnd(int vertex) => vertex == chain[0] || vertex == chain[^1];

    /// <summary>A vertex's position if it is strictly inside; otherwise 0.</summary>
    private int InnerPosition(int vertex) => CollectionsMarshal.AsSpan(chain)[1..^1].IndexOf(vertex) + 1;

    /// <summary>Whether both start inside and back to back, so that they need not meet at all.</summary>
    private bool StartPastEachOther(ConflictingAgent rising, ConflictingAgent falling)
    {
        var fallingStart = InnerPosition(falling.Path[0]);
        return fallingStart > 0 && InnerPosition(rising.Path[0]) > fallingStart;
    }

    /// <summary>Algorithm 2: an edge that both must use, in opposite directions, is a corridor of length 1.</summary>
    private Split? Pseudo(in Conflict conflict, ConflictingAgent first, ConflictingAgent second)
    {
        var before = conflict.Time - 1;
        var after = conflict.IsSwap ? conflict.Time : conflict.Time + 1;
        if (after > Math.Min(first.Cost, second.Cost))
            return null;
        var exchangePlaces = first.Path[before] == second.Path[after] && first.Path[after] == second.Path[before];
        if (!exchangePlaces || first.Path[before] == conflict.Vertex)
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

    /// <summary>
    /// One agent is kept from its exit until the other could have passed through, or until it could get there another
    /// way.
    /// </summary>
    private Split? Through(Counter kind, ConflictingAgent rising, ConflictingAgent falling)
    {
        if (StartPastEachOther(rising, falling))
            return null;
        var risingLimit = lowLevel.Earliest(falling.State, chain[0]) + Length;
        var fallingLimit = lowLevel.Earliest(rising.State, chain[^1]) + Length;
        var risingDetour = lowLevel.Earliest(rising.State, chain[^1], risingLimit, notFrom: chain[^2]);
        var fallingDetour = lowLevel.Earliest(falling.State, chain[0], fallingLimit, notFrom: chain[1]);
        Constraint[] risingWaits = [Constraint.During(chain[^1], 0, Math.Min(risingLimit, risingDetour - 1))];
        Constraint[] fallingWaits = [Constraint.During(chain[0], 0, Math.Min(fallingLimit, fallingDetour - 1))];
        return Split.IfProgress(kind, lowLevel, rising, risingWaits, falling, fallingWaits);
    }

    /// <summary>
    /// The rising agent parks inside: either it arrives after the other has gone by, or the other goes round.
    /// </summary>
    private Split? ToGoal(ConflictingAgent parking, ConflictingAgent falling)
    {
        if (StartPastEachOther(parking, falling))
            return null;
        var goal = InnerPosition(parking.Path[^1]);
        var tooEarly = LatestBlockingArrival(parking, falling, goal);
        if (tooEarly >= Time.Never - 1)
            return null;

        var detour = lowLevel.Earliest(falling.State, chain[0], notFrom: chain[1]);
        var otherGoal = InnerPosition(falling.Path[^1]);
        var otherParksBeyond = otherGoal > 0 && otherGoal < goal;
        var goRound = otherParksBeyond
            ? Constraint.CostAtLeast(detour + otherGoal)
            : Constraint.During(chain[0], 0, detour - 1);
        var arriveLater = Constraint.CostAtLeast(tooEarly + 1);
        return Split.IfProgress(Counter.CorridorTargetSplits, lowLevel, parking, [arriveLater], falling, [goRound]);
    }

    /// <summary>
    /// If the parking agent makes its last arrival by this step, the other cannot have passed its goal before it. To
    /// let the other by, it must wait outside one end or the other, and come in after it.
    /// </summary>
    private int LatestBlockingArrival(ConflictingAgent parking, ConflictingAgent falling, int goal)
    {
        const int StepsToMakeWay = 2;
        var parkingAtFirstEnd = lowLevel.Earliest(parking.State, chain[0]);
        var fallingAtFirstEnd = lowLevel.Earliest(falling.State, chain[0]);
        var byFirstEnd = Math.Max(parkingAtFirstEnd - 1, fallingAtFirstEnd) + goal;

        var afterMakingWay = lowLevel.Earliest(parking.State, chain[^1]) + StepsToMakeWay;
        var afterDetour = lowLevel.Earliest(parking.State, chain[^1], afterMakingWay, notFrom: chain[^2]);
        var parkingAtLastEnd = Math.Min(afterMakingWay, afterDetour);
        var fallingStartsInside = InnerPosition(falling.Path[0]) > 0;
        var fallingAtLastEnd = fallingStartsInside ? -1 : lowLevel.Earliest(falling.State, chain[^1]);
        var byLastEnd = Math.Max(parkingAtLastEnd - 1, fallingAtLastEnd) + Length - goal;
        return Math.Min(byFirstEnd, byLastEnd);
    }
}
