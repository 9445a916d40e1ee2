using System.Diagnostics;

namespace DistributedMapf.Planning.Search;

/// <summary>
/// Who is where and when: the conflict avoidance table. Each vertex has a linked list of stays, so its size does not
/// grow with waits, and adding or removing a path touches only that path's vertices.
/// </summary>
internal sealed class ConflictAvoidanceTable(Problem problem)
{
    /// <summary>Ends a list. No stay has this index.</summary>
    public const int End = 0;

    private readonly int[] heads = new int[problem.Map.PlaceCount];
    private Entry[] stays = new Entry[256];
    private int used = 1;

    // The list of entries that can be used again.
    private int free = End;

    /// <summary>Each vertex's first stay, as an index in <see cref="Stays"/>.</summary>
    public int[] Heads => heads;

    public Entry[] Stays => stays;

    /// <summary>Adds a path, and lists its conflicts with those that are already here.</summary>
    /// <param name="agent">Whose it is.</param>
    /// <param name="path">Its vertex at each step.</param>
    /// <param name="weight">What a conflict with this path is to count for.</param>
    /// <param name="conflicts">The list to add to.</param>
    public void Add(int agent, int[] path, int weight, List<Conflict> conflicts)
    {
        for (var first = 0; first < path.Length;)
        {
            var vertex = path[first];
            var stay = StayFrom(agent, path, first);
            for (var index = heads[vertex]; index != End; index = stays[index].Next)
            {
                ref var other = ref stays[index];
                if (other.Agent == agent || other.First > stay.Last || other.Last < first - 1)
                    continue;
                if (other.Last >= first)
                    conflicts.Add(Meeting(vertex, stay, other));
                else if (other.Onward == path[first - 1])
                    conflicts.Add(Conflict.Swap(agent, other.Agent, path[first - 1], vertex, first));
            }

            var slot = Allocate();
            stays[slot] = new()
            {
                Agent = agent,
                First = first,
                Last = stay.Last,
                Onward = stay.Onward,
                Weight = weight,
                Next = heads[vertex],
            };
            heads[vertex] = slot;
            first = stay.Last + 1;
        }
    }

    /// <summary>Removes a path that was added for the agent.</summary>
    public void Remove(int agent, int[] path)
    {
        for (var time = 0; time < path.Length; time++)
        {
            if (time > 0 && path[time] == path[time - 1])
                continue;
            ref var link = ref heads[path[time]];
            while (stays[link].Agent != agent)
                link = ref stays[link].Next;
            var slot = link;
            Debug.Assert(slot != End, "The path is in the table.");
            link = stays[slot].Next;
            stays[slot].Next = free;
            free = slot;
        }
    }

    /// <summary>The weight of the conflicts that a path would have with the other agents.</summary>
    public int CountConflicts(int agent, int[] path)
    {
        var count = 0;
        for (var first = 0; first < path.Length;)
        {
            var last = StayFrom(agent, path, first).Last;
            for (var index = heads[path[first]]; index != End; index = stays[index].Next)
            {
                ref var other = ref stays[index];
                if (other.First > last || other.Last < first - 1 || other.Agent == agent)
                    continue;

                // Either the two stays overlap, or the other ends just before this one and the agents swap places.
                if (other.Last >= first || other.Onward == path[first - 1])
                    count += other.Weight;
            }

            first = last + 1;
        }

        return count;
    }

    /// <summary>
    /// The conflict of two overlapping stays, at the first step that they share. If one agent is parked it is at the
    /// last step instead, so that a single split delays the parked agent past the whole visit.
    /// </summary>
    private static Conflict Meeting(int vertex, in Stay one, in Entry other)
    {
        var isOneParked = Math.Max(one.Last, other.Last) == Time.Never;
        var time = isOneParked ? Math.Min(one.Last, other.Last) : Math.Max(one.First, other.First);
        return Conflict.Meeting(one.Agent, other.Agent, vertex, time);
    }

    private Stay StayFrom(int agent, int[] path, int first) => Stay.From(agent, path, first, problem.Rules.AtGoal);

    private int Allocate()
    {
        if (free != End)
        {
            var slot = free;
            free = stays[slot].Next;
            return slot;
        }

        if (used == stays.Length)
            Array.Resize(ref stays, 2 * used);
        return used++;
    }

    /// <summary>A <see cref="Stay"/> in its vertex's list.</summary>
    internal struct Entry
    {
        public int Agent;
        public int Weight;
        public int First;
        public int Last;
        public int Onward;
        public int Next;
    }
}
