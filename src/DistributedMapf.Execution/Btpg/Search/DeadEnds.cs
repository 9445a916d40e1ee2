using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace DistributedMapf.Execution;

/// <summary>
/// What a <see cref="CycleSearch"/> has learnt: positions that lead to no deadlock, each with the conditions on the
/// stack under which that is so. This is nogood recording, as in constraint solvers.
/// <para>
/// Whenever the search rejects a move because of an agent on the stack, it <em>notes</em> a condition: the range of
/// that agent's positions that would cause the same rejection. When it leaves a position empty-handed, the notes taken
/// since it entered are all that the failure depended on, and they are <em>kept</em> as a dead end. Under any later
/// stack that meets them, every one of those moves would be rejected again, so the position can be passed over. As a
/// condition is a range, what is learnt behind one position also serves its neighbours.
/// </para>
/// Invariant: a condition holds of the stack when it is noted. Forgetting a dead end costs time, but is always safe.
/// </summary>
/// <param name="routes">The routes.</param>
/// <param name="positionOf">
/// Each agent's position, or <see cref="SearchStack.NotOnStack"/>. The stack changes it.
/// </param>
internal sealed class DeadEnds(RouteSet routes, int[] positionOf)
{
    private const int MaxKeptSlots = 1 << 22;
    private const int MaxTriedForEachPosition = 16;
    private const int NoDeadEnd = -1;

    // By position: where in `kept` its newest dead end starts. An entry of an older generation counts as empty.
    private readonly (int Generation, int Start)[] newest = new (int, int)[routes.VisitCount];

    // By agent: where in `notes` its range was last put by Keep. It is never cleared, so it is checked before use.
    private readonly int[] mergedSlotOf = new int[routes.AgentCount];

    // A stack of conditions. Those noted since a position was entered lie on top.
    private Condition[] notes = new Condition[1024];

    // The dead ends, end to end: each is a Header in one slot, and then its conditions.
    private Condition[] kept = new Condition[1024];
    private int keptCount;
    private int generation;

    public int NoteCount { get; private set; }

    /// <summary>Drops every dead end, in constant time.</summary>
    public void Forget()
    {
        generation++;
        keptCount = 0;
    }

    public void ClearNotes() => NoteCount = 0;

    /// <summary>Notes that a rejection holds whenever the agent is on the stack between these positions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteBetween(int agent, int low, int high) => Note(new(agent, low, high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteAtOrBefore(int agent, int position) => NoteBetween(agent, 0, position);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteAtOrAfter(int agent, int position) => NoteBetween(agent, position, int.MaxValue);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteAnywhere(int agent) => NoteBetween(agent, 0, int.MaxValue);

    /// <summary>Notes that a rejection holds unless the agent is on the stack at this very position.</summary>
    public void NoteAbsent(int agent, int position) => Note(Condition.Absence(agent, position));

    /// <summary>
    /// Whether the position is a dead end under the present stack. If so its conditions are noted, since the search now
    /// depends on them.
    /// </summary>
    /// <param name="position">The position.</param>
    /// <param name="mayRotate">Whether the stack, with this position, could still close as a rotation.</param>
    /// <param name="sawRotation">Set if the dead end relies on that.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Covers(int position, bool mayRotate, ref bool sawRotation) =>
        newest[position].Generation == generation && Recall(newest[position].Start, mayRotate, ref sawRotation);

    /// <summary>
    /// Makes a dead end of a position that the search has just left. Its conditions also stay noted, in merged form,
    /// because the failure of the positions below it on the stack depends on them too.
    /// </summary>
    /// <param name="position">The position.</param>
    /// <param name="firstNote">The <see cref="NoteCount"/> when the search entered it.</param>
    /// <param name="needsRotation">Whether it leads to a cycle that is harmless only as a rotation.</param>
    public void Keep(int position, int firstNote, bool needsRotation)
    {
        MergeNotes(firstNote, routes.AgentOf[position]);
        var count = NoteCount - firstNote;
        if (keptCount > MaxKeptSlots)
            Forget();
        if (keptCount + count >= kept.Length)
            Array.Resize(ref kept, (keptCount + count + 1) * 2);

        var previous = newest[position].Generation == generation ? newest[position].Start : NoDeadEnd;
        var start = keptCount;
        newest[position] = (generation, start);
        kept[start] = new Header(count, needsRotation, previous).ToSlot();
        for (var offset = 0; offset < count; offset++)
            kept[start + 1 + offset] = notes[firstNote + offset];
        keptCount = start + 1 + count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Note(Condition condition)
    {
        Debug.Assert(condition.IsMetAt(positionOf[condition.Agent]), "A condition holds when it is noted.");
        if (NoteCount == notes.Length)
            Array.Resize(ref notes, NoteCount * 2);
        notes[NoteCount] = condition;
        NoteCount++;
    }

    /// <summary>
    /// Compacts the notes from one on, in place, to one range for each agent and no repeated absence.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MergeNotes(int first, int ownAgent)
    {
        var end = first;
        foreach (var condition in notes.AsSpan(first, NoteCount - first))
        {
            // Whenever this position is entered again, its own agent is where it was.
            if (condition.Agent == ownAgent)
                continue;

            if (condition.IsAbsence)
            {
                if (notes.AsSpan(first, end - first).Contains(condition))
                    continue;
            }
            else
            {
                ref var slot = ref mergedSlotOf[condition.Agent];
                var isMergedSlot = slot >= first && slot < end;
                if (isMergedSlot && notes[slot].IsRangeOf(condition.Agent))
                {
                    notes[slot] = notes[slot].Intersect(condition);
                    continue;
                }

                slot = end;
            }

            notes[end] = condition;
            end++;
        }

        NoteCount = end;
    }

    /// <summary>Tries the newest few of a position's dead ends.</summary>
    private bool Recall(int start, bool mayRotate, ref bool sawRotation)
    {
        for (var tried = 0; start != NoDeadEnd && tried < MaxTriedForEachPosition; tried++)
        {
            var header = Header.FromSlot(kept[start]);
            var conditions = kept.AsSpan(start + 1, header.ConditionCount);
            if ((mayRotate || !header.NeedsRotation) && AllHold(conditions))
            {
                sawRotation |= header.NeedsRotation;
                foreach (var condition in conditions)
                    Note(condition);
                return true;
            }

            start = header.Previous;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AllHold(ReadOnlySpan<Condition> conditions)
    {
        foreach (var condition in conditions)
        {
            if (!condition.IsMetAt(positionOf[condition.Agent]))
                return false;
        }

        return true;
    }

    /// <summary>
    /// An agent is on the stack between two positions. The range is taken modulo 2^32, so one whose ends are the wrong
    /// way round wraps through all other values, <see cref="SearchStack.NotOnStack"/> among them. That lets a single
    /// comparison test an <em>absence</em> too: that the agent is anywhere but at one position.
    /// </summary>
    private readonly record struct Condition(int Agent, int Low, int High)
    {
        public bool IsAbsence => High < Low;

        public static Condition Absence(int agent, int position) => new(agent, position + 1, position - 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool IsMetAt(int position) => (uint)(position - Low) <= (uint)(High - Low);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool IsRangeOf(int agent) => Agent == agent && !IsAbsence;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Condition Intersect(Condition other)
        {
            Debug.Assert(Low <= other.High && other.Low <= High, "Both ranges hold the agent's position.");
            return new(Agent, Math.Max(Low, other.Low), Math.Min(High, other.High));
        }
    }

    /// <summary>
    /// The start of a dead end. It is stored as a condition's three numbers, to lie next to the rest.
    /// </summary>
    /// <param name="ConditionCount">How many conditions follow.</param>
    /// <param name="NeedsRotation">Whether the dead end holds only under a stack that may rotate.</param>
    /// <param name="Previous">Where the same position's dead end before this one starts.</param>
    private readonly record struct Header(int ConditionCount, bool NeedsRotation, int Previous)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Header FromSlot(Condition slot) => new(slot.Agent, slot.Low != 0, slot.High);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Condition ToSlot() => new(ConditionCount, NeedsRotation ? 1 : 0, Previous);
    }
}
