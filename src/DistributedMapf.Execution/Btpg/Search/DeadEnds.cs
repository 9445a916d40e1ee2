using System.Runtime.CompilerServices;

namespace DistributedMapf.Execution;

/// <summary>
/// The conditions on the search's stack under which a position leads to no deadlock. A condition is a range of one
/// agent's route, not one position, so what is learnt behind one position also serves its neighbours.
/// A search notes conditions as it rejects moves; on leaving a position it turns those noted since into a dead end.
/// </summary>
/// <param name="routes">The routes.</param>
/// <param name="at">Each agent's position on the stack, or -1; the search changes it.</param>
internal sealed class DeadEnds(RouteSet routes, int[] at)
{
    private const int MostKept = 1 << 22;
    private const int RecalledForEach = 16;

    private readonly (int Round, int Start)[] latest = new (int, int)[routes.VisitCount];
    private readonly int[] slotOfAgent = new int[routes.AgentCount];
    private Condition[] noted = new Condition[1024];

    // Each dead end is a header and then its conditions. The header holds their number, whether it is only for rings,
    // and where the position's dead end before it starts.
    private Condition[] kept = new Condition[1024];
    private int keptCount;
    private int round;

    /// <summary>How many conditions are noted.</summary>
    public int Noted { get; set; }

    public void Forget() => (round, keptCount) = (round + 1, 0);

    /// <summary>Notes that a rejection holds whenever the agent is on the stack between these positions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Note(int agent, int low, int top)
    {
        if (Noted == noted.Length)
            Array.Resize(ref noted, Noted * 2);
        noted[Noted++] = new(agent, low, top);
    }

    /// <summary>Notes that a rejection holds unless the agent is on the stack at this position.</summary>
    public void NoteAbsent(int agent, int position) => Note(agent, position + 1, position - 1);

    /// <summary>Whether the position is a dead end under the present stack; if so, its conditions are noted.</summary>
    /// <param name="position">The position.</param>
    /// <param name="inRing">Whether the stack could still close as a harmless ring.</param>
    /// <param name="metRing">Set if the dead end relies on that.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Covers(int position, bool inRing, ref bool metRing) => latest[position].Round == round && Recall(latest[position].Start, inRing, ref metRing);

    /// <summary>Merges the conditions noted from <paramref name="from"/> on, less the position's own agent's, and keeps them for it.</summary>
    public void Keep(int position, int from, bool ringOnly)
    {
        var (own, end) = (routes.AgentOf[position], from);
        foreach (var condition in noted.AsSpan(from, Noted - from))
        {
            if (condition.Agent == own)
                continue;
            if (condition.IsAbsence)
            {
                if (!noted.AsSpan(from, end - from).Contains(condition))
                    noted[end++] = condition;
                continue;
            }

            ref var slot = ref slotOfAgent[condition.Agent];
            if (slot >= from && slot < end && noted[slot].Agent == condition.Agent && !noted[slot].IsAbsence)
                noted[slot] = new(condition.Agent, Math.Max(noted[slot].Low, condition.Low), Math.Min(noted[slot].Top, condition.Top));
            else
                noted[slot = end++] = condition;
        }

        Noted = end;
        if (keptCount > MostKept)
            Forget();
        if (keptCount + end - from >= kept.Length)
            Array.Resize(ref kept, (keptCount + end - from + 1) * 2);
        kept[keptCount] = new(end - from, ringOnly ? 1 : 0, latest[position].Round == round ? latest[position].Start : -1);
        latest[position] = (round, keptCount++);
        for (var slot = from; slot < end; slot++)
            kept[keptCount++] = noted[slot];
    }

    private bool Recall(int start, bool inRing, ref bool metRing)
    {
        for (var tries = RecalledForEach; start >= 0 && tries > 0; start = kept[start].Top, tries--)
        {
            var header = kept[start];
            var conditions = kept.AsSpan(start + 1, header.Agent);
            if ((header.Low != 0 && !inRing) || !AllHold(conditions))
                continue;
            metRing |= header.Low != 0;
            foreach (var condition in conditions)
                Note(condition.Agent, condition.Low, condition.Top);
            return true;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AllHold(ReadOnlySpan<Condition> conditions)
    {
        foreach (var condition in conditions)
        {
            // An absence has its ends the wrong way round, so its range wraps through every other value.
            if ((uint)(at[condition.Agent] - condition.Low) > (uint)(condition.Top - condition.Low))
                return false;
        }

        return true;
    }

    private readonly record struct Condition(int Agent, int Low, int Top)
    {
        public bool IsAbsence => Top < Low;
    }
}
