namespace DistributedMapf.Planning.Search;

/// <summary>
/// Among an agent's paths in a range of costs, finds one with the fewest conflicts. Other agents' stays cut each safe
/// interval into segments; the search runs over (vertex, segment), by conflicts and then by estimated cost, and drops
/// an arrival when another in its segment is no later and has no more conflicts. It allocates only the path.
/// </summary>
internal sealed class AvoidingSearch(Problem problem, DistanceTables distances, SafeIntervals intervals)
{
    private const int None = -1;
    private const int Finished = -1;

    private readonly MonotoneQueue open = new();
    private readonly int[] newestAt = new int[problem.Map.PlaceCount];
    private Node[] nodes = new Node[256];
    private int count;
    private Occupancy.Entry[] stays = [];
    private int[] heads = [];
    private ushort[] table = [];
    private int agent;
    private int least;
    private int most;

    // The step from which the goal is free of the visitors that can be waited out.
    private int clear;

    /// <summary>How many nodes the last search made.</summary>
    public int Generated => count;

    /// <summary>Plans for the agent and constraints now in <see cref="SafeIntervals"/>.</summary>
    /// <param name="others">The paths to avoid. The agent's own is ignored.</param>
    /// <param name="leastCost">The lowest cost allowed, which the constraints must allow too.</param>
    /// <param name="mostCost">The highest cost allowed.</param>
    /// <param name="fewerThan">Only paths with fewer conflicts than this are of interest.</param>
    public int[]? Find(Occupancy others, int leastCost, int mostCost, int fewerThan = int.MaxValue)
    {
        (stays, heads, agent, least, most, count) = (others.Stays, others.Heads, intervals.Agent, leastCost, mostCost, 0);
        table = distances[agent];
        var (start, goal) = (problem.Starts[agent], problem.Goals[agent]);
        if (most == 0)
            return [start];

        // Some visitors to the goal are met however late the path ends, so those conflicts need not be searched around.
        var unavoidable = least == most || problem.Rules.AtGoal == AtGoal.Stay ? Visitors(goal, most) : 0;
        (fewerThan, clear) = (fewerThan - unavoidable, least == most ? 0 : ClearFrom(goal));
        open.Clear();
        if (least == 0)
            Add(new() { Vertex = None, Until = Finished, Conflicts = Visitors(goal, 0) - unavoidable, Parent = None }, 0, 0);
        Arrive(None, start, start, 0, intervals.Slots[intervals.SlotAt(start, 0)].Last, 0);
        while (open.TryPop(out var index) && nodes[index].Conflicts < fewerThan)
        {
            if (nodes[index].Until == Finished)
                return PathTo(index);
            if (!nodes[index].Dominated)
                Expand(index, goal, unavoidable);
        }

        return null;
    }

    private void Expand(int index, int goal, int unavoidable)
    {
        var node = nodes[index];
        var slots = intervals.Slots;
        if (node.Until < node.SafeUntil && node.Until + 1 + table[node.Vertex] <= most)
            Arrive(index, node.Vertex, node.Vertex, node.Until + 1, node.SafeUntil, node.Conflicts);

        var besideGoal = false;
        foreach (var next in problem.Map.Successors[node.Vertex])
        {
            besideGoal |= next == goal;
            var latest = Math.Min(node.Until + 1, most - Math.Max((int)table[next], 1));
            if (latest <= node.Time || table[next] == DistanceTables.Unreachable || (next == goal && problem.Rules.AtGoal == AtGoal.Vanish))
                continue;
            for (var slot = next; slot != SafeIntervals.None; slot = slots[slot].Next)
            {
                var last = Math.Min(latest, slots[slot].Last);
                for (var time = Math.Max(node.Time + 1, slots[slot].First); (time = intervals.SkipClosed(node.Vertex, next, time)) <= last;)
                    time = Arrive(index, node.Vertex, next, time, slots[slot].Last, node.Conflicts) + 1;
            }
        }

        if (besideGoal)
            Finish(index, goal, unavoidable);
    }

    /// <summary>Queues a move or a wait into the segment that holds that step, and returns the segment's last step.</summary>
    private int Arrive(int parent, int source, int vertex, int time, int safeUntil, int conflicts)
    {
        var until = safeUntil;
        for (var index = heads[vertex]; index != Occupancy.End; index = stays[index].Next)
        {
            ref var stay = ref stays[index];
            if (stay.Agent == agent)
                continue;
            if (stay.First > time)
            {
                until = Math.Min(until, stay.First - 1);
            }
            else if (stay.Last >= time)
            {
                until = Math.Min(until, stay.Last);
                if (source != vertex || stay.First == time)
                    conflicts += stay.Weight;
            }
            else if (stay.Last == time - 1 && stay.Onward == source)
            {
                conflicts += stay.Weight;
            }
        }

        // An entry left by an earlier search is recognised as stale, so the table needs no clearing.
        var newest = newestAt[vertex] < count && nodes[newestAt[vertex]].Vertex == vertex ? newestAt[vertex] : None;
        for (var index = newest; index != None; index = nodes[index].Sibling)
        {
            ref var rival = ref nodes[index];
            if (rival.Until != until)
                continue;
            if (rival.Time <= time && rival.Conflicts <= conflicts)
                return until;
            rival.Dominated |= time <= rival.Time && conflicts <= rival.Conflicts;
        }

        newestAt[vertex] = count;
        Add(new() { Vertex = vertex, Time = time, Until = until, SafeUntil = safeUntil, Conflicts = conflicts, Parent = parent, Sibling = newest }, time + table[vertex], table[vertex]);
        return until;
    }

    /// <summary>Queues each last step into the goal that has fewer conflicts than the earlier ones.</summary>
    private void Finish(int parent, int goal, int unavoidable)
    {
        var (node, fewest) = (nodes[parent], int.MaxValue);
        for (var cost = Math.Max(node.Time + 1, least); cost <= Math.Min(node.Until + 1, most) && fewest > 0; cost++)
        {
            if (intervals.SkipClosed(node.Vertex, goal, cost) != cost || intervals.SlotAt(goal, cost) == SafeIntervals.None)
                continue;
            var conflicts = Visitors(goal, cost) - unavoidable;
            for (var index = heads[goal]; index != Occupancy.End; index = stays[index].Next)
            {
                if (stays[index].Agent != agent && stays[index].Last == cost - 1 && stays[index].Onward == node.Vertex)
                    conflicts += stays[index].Weight;
            }

            if (conflicts < fewest)
                Add(new() { Vertex = None, Time = cost, Until = Finished, Conflicts = node.Conflicts + (fewest = conflicts), Parent = parent }, least == most ? node.Time + table[node.Vertex] : cost, 0);
        }
    }

    private int ClearFrom(int goal)
    {
        var from = least;
        for (var index = heads[goal]; index != Occupancy.End && problem.Rules.AtGoal == AtGoal.Stay; index = stays[index].Next)
        {
            if (stays[index].Agent != agent && stays[index].Last < most)
                from = Math.Max(from, stays[index].Last + 1);
        }

        return from;
    }

    /// <summary>The weight of those who are at the goal once a path of that cost has ended.</summary>
    private int Visitors(int goal, int cost)
    {
        var (visitors, leaves) = (0, problem.Rules.AtGoal == AtGoal.Stay ? Time.Never : cost);
        for (var index = heads[goal]; index != Occupancy.End; index = stays[index].Next)
        {
            if (stays[index].Agent != agent && stays[index].Last >= cost && stays[index].First <= leaves)
                visitors += stays[index].Weight;
        }

        return visitors;
    }

    /// <summary>Of the nodes that have time to spare until the goal is clear, the nearest goes first.</summary>
    private void Add(in Node node, int estimate, int distance)
    {
        if (count == nodes.Length)
            Array.Resize(ref nodes, 2 * count);
        nodes[count] = node;
        open.Push(((long)node.Conflicts << 38) + (estimate >= clear ? (long)estimate << 10 : ((long)clear << 10) + Math.Min(distance, 1023)), count++);
    }

    private int[] PathTo(int finish)
    {
        var cost = nodes[finish].Time;
        var path = new int[cost + 1];
        path[cost] = problem.Goals[agent];
        var time = cost - 1;
        for (var index = nodes[finish].Parent; index != None; index = nodes[index].Parent)
        {
            for (; time >= nodes[index].Time; time--)
                path[time] = nodes[index].Vertex;
        }

        return path;
    }

    private struct Node
    {
        public int Vertex;
        public int Time;

        /// <summary>The last step of the segment, which names it; or <see cref="Finished"/>.</summary>
        public int Until;
        public int SafeUntil;
        public int Conflicts;
        public int Parent;

        /// <summary>The previous node at the same vertex.</summary>
        public int Sibling;
        public bool Dominated;
    }
}
