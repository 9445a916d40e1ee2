namespace DistributedMapf.Planning.Search;

/// <summary>
/// Among an agent's paths of a given cost, finds one with the fewest conflicts. Other agents' stays cut each safe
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
    private Occupancy.Stay[] stays = [];
    private int[] heads = [];
    private ushort[] table = [];
    private int agent;
    private int cost;

    /// <summary>How many nodes the last search made.</summary>
    public int Generated => count;

    /// <summary>Plans for the agent and constraints now in <see cref="SafeIntervals"/>.</summary>
    /// <param name="others">The paths to avoid. The agent's own is ignored.</param>
    /// <param name="exactCost">The cost that the path must have.</param>
    /// <param name="fewerThan">Only paths with fewer conflicts than this are of interest.</param>
    public int[]? Find(Occupancy others, int exactCost, int fewerThan = int.MaxValue)
    {
        (stays, heads, agent, cost, count) = (others.Stays, others.Heads, intervals.Agent, exactCost, 0);
        table = distances[agent];
        var (start, goal) = (problem.Starts[agent], problem.Goals[agent]);
        if (cost == 0)
            return [start];

        // Every path meets whoever is at the goal when it ends, so those conflicts need not be searched around.
        fewerThan -= VisitorsAtEnd(goal);
        open.Clear();
        Arrive(None, start, start, 0, intervals.Slots[intervals.SlotAt(start, 0)].Last, 0);
        while (open.TryPop(out var index) && nodes[index].Conflicts < fewerThan)
        {
            if (nodes[index].Until == Finished)
                return PathTo(index);
            if (!nodes[index].Dominated)
                Expand(index, goal);
        }

        return null;
    }

    private void Expand(int index, int goal)
    {
        var node = nodes[index];
        var slots = intervals.Slots;
        if (node.Until < node.SafeUntil && node.Until + 1 + table[node.Vertex] <= cost)
            Arrive(index, node.Vertex, node.Vertex, node.Until + 1, node.SafeUntil, node.Conflicts);

        var besideGoal = false;
        foreach (var next in problem.Map.Successors[node.Vertex])
        {
            besideGoal |= next == goal;
            var latest = Math.Min(node.Until + 1, cost - Math.Max((int)table[next], 1));
            if (latest <= node.Time || table[next] == DistanceTables.Unreachable || (next == goal && problem.Rules.AtGoal == AtGoal.Vanish))
                continue;
            for (var slot = next; slot != SafeIntervals.None; slot = slots[slot].Next)
            {
                var last = Math.Min(latest, slots[slot].Last);
                for (var time = Math.Max(node.Time + 1, slots[slot].First); (time = intervals.SkipClosed(node.Vertex, next, time)) <= last;)
                    time = Arrive(index, node.Vertex, next, time, slots[slot].Last, node.Conflicts) + 1;
            }
        }

        if (besideGoal && node.Until + 1 >= cost && intervals.SkipClosed(node.Vertex, goal, cost) == cost)
            Finish(index, goal);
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
        Add(new() { Vertex = vertex, Time = time, Until = until, SafeUntil = safeUntil, Conflicts = conflicts, Parent = parent, Sibling = newest }, time + table[vertex]);
        return until;
    }

    private void Finish(int parent, int goal)
    {
        var node = nodes[parent];
        var conflicts = node.Conflicts;
        for (var index = heads[goal]; index != Occupancy.End; index = stays[index].Next)
        {
            if (stays[index].Agent != agent && stays[index].Last == cost - 1 && stays[index].Onward == node.Vertex)
                conflicts += stays[index].Weight;
        }

        Add(new() { Vertex = None, Time = cost, Until = Finished, Conflicts = conflicts, Parent = parent }, node.Time + table[node.Vertex]);
    }

    private int VisitorsAtEnd(int goal)
    {
        var (visitors, leaves) = (0, problem.Rules.AtGoal == AtGoal.Stay ? Time.Never : cost);
        for (var index = heads[goal]; index != Occupancy.End; index = stays[index].Next)
        {
            if (stays[index].Agent != agent && stays[index].Last >= cost && stays[index].First <= leaves)
                visitors += stays[index].Weight;
        }

        return visitors;
    }

    private void Add(in Node node, int estimate)
    {
        if (count == nodes.Length)
            Array.Resize(ref nodes, 2 * count);
        nodes[count] = node;
        open.Push(((long)node.Conflicts << 32) + estimate, count++);
    }

    private int[] PathTo(int finish)
    {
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
