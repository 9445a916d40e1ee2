namespace DistributedMapf.Execution;

/// <summary>
/// Sparse candidate partitioning (Dunkel, "Streamlining the Action Dependency Graph Framework", Algorithm 3): an
/// action depends only on the latest action that left its goal, unless that is the same agent's. The edges imply
/// every type-2 edge, so they also serve as the TPG.
/// The paper sorts each place's candidates and bisects them. We sweep the plan in time order and remember only who
/// left each place last, which gives the same edges in linear time.
/// </summary>
internal static class SparseEdges
{
    public static GraphEdge[] Of(Plan plan, bool keepWaits)
    {
        // Counting first costs a second sweep, but less than growing and copying a list of millions.
        var edges = GC.AllocateUninitializedArray<GraphEdge>(Sweep(plan, keepWaits, null));
        Sweep(plan, keepWaits, edges);
        return edges;
    }

    /// <summary>Returns the number of edges, and also writes them if it is given an array.</summary>
    private static int Sweep(Plan plan, bool keepWaits, GraphEdge[]? edges)
    {
        // By place: the last action that started there. No action ends at index 0, so that stands for none.
        var lastToLeave = new (int Agent, int Index)[plan.Places.Count];
        var cursors = new PathCursor[plan.Paths.Length];
        for (var agent = 0; agent < cursors.Length; agent++)
            cursors[agent] = new() { Path = plan.Paths[agent], Agent = agent, Place = plan.Paths[agent][0] };

        var count = 0;
        var active = cursors.Length;
        for (var time = 1; active > 0; time++)
        {
            // All departures of a step come first, since an agent may follow another in the same step.
            active = Advance(cursors.AsSpan(0, active), time, keepWaits, lastToLeave);
            foreach (ref var cursor in cursors.AsSpan(0, active))
            {
                if (!cursor.Moved)
                    continue;
                var (agent, index) = lastToLeave[cursor.Place];
                if (index == 0 || agent == cursor.Agent)
                    continue;
                edges?[count] = new(agent, index, cursor.Agent, cursor.Index);
                count++;
            }
        }

        return count;
    }

    /// <summary>
    /// Makes one step's actions. Returns how many paths had one, and moves their cursors to the front.
    /// </summary>
    private static int Advance(Span<PathCursor> cursors, int time, bool keepWaits, (int Agent, int Index)[] lastToLeave)
    {
        var kept = 0;
        for (var slot = 0; slot < cursors.Length; slot++)
        {
            ref var cursor = ref cursors[slot];
            if (time >= cursor.Path.Length)
                continue;
            var place = cursor.Path[time];
            cursor.Moved = place != cursor.Place;
            if (cursor.Moved || keepWaits)
            {
                cursor.Index++;
                lastToLeave[cursor.Place] = (cursor.Agent, cursor.Index);
            }

            cursor.Place = place;
            if (kept != slot)
                cursors[kept] = cursor;
            kept++;
        }

        return kept;
    }

    /// <summary>How far the sweep has come along one agent's path: its place, and the route index of that.</summary>
    private struct PathCursor
    {
        public int[] Path;
        public int Agent;
        public int Place;
        public int Index;
        public bool Moved;
    }
}
