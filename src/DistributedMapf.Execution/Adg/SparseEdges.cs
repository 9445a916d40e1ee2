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

    private static int Sweep(Plan plan, bool keepWaits, GraphEdge[]? edges)
    {
        var lastToLeave = new (int Agent, int Index)[plan.Places.Count];
        var walkers = new Walker[plan.Paths.Length];
        for (var agent = 0; agent < walkers.Length; agent++)
            walkers[agent] = new() { Path = plan.Paths[agent], Agent = agent, Place = plan.Paths[agent][0] };

        var (count, active) = (0, walkers.Length);
        for (var time = 1; active > 0; time++)
        {
            active = Depart(walkers.AsSpan(0, active), time, keepWaits, lastToLeave);
            foreach (ref var walker in walkers.AsSpan(0, active))
            {
                if (!walker.Moved)
                    continue;
                var (agent, index) = lastToLeave[walker.Place];
                if (index == 0 || agent == walker.Agent)
                    continue;
                edges?[count] = new(agent, index, walker.Agent, walker.Index);
                count++;
            }
        }

        return count;
    }

    /// <summary>Makes one step's actions, and returns how many walkers had one; those come first.</summary>
    private static int Depart(Span<Walker> walkers, int time, bool keepWaits, (int Agent, int Index)[] lastToLeave)
    {
        var kept = 0;
        for (var slot = 0; slot < walkers.Length; slot++)
        {
            ref var walker = ref walkers[slot];
            if (time >= walker.Path.Length)
                continue;
            var place = walker.Path[time];
            walker.Moved = place != walker.Place;
            if (walker.Moved || keepWaits)
                lastToLeave[walker.Place] = (walker.Agent, ++walker.Index);
            walker.Place = place;
            if (kept++ != slot)
                walkers[kept - 1] = walker;
        }

        return kept;
    }

    private struct Walker
    {
        public int[] Path;
        public int Agent;
        public int Place;
        public int Index;
        public bool Moved;
    }
}
