namespace DistributedMapf.Planning.Search;

internal static class Reachability
{
    private const int Unvisited = 0;

    /// <summary>
    /// The first agent whose start and goal lie in different parts of the map, or -1, in one pass over the map.
    /// Edges count both ways here, so a goal behind a one-way edge shows only in its agent's distance table.
    /// </summary>
    public static int FirstCutOff(Problem problem)
    {
        // Each part is named after the first agent that starts in it, counted from 1.
        var partOf = new int[problem.Map.PlaceCount];
        var queue = new int[partOf.Length];
        for (var agent = 0; agent < problem.Starts.Length; agent++)
        {
            var start = problem.Starts[agent];
            if (partOf[start] == Unvisited)
                Flood(problem.Map, start, part: agent + 1, partOf, queue);
            if (partOf[problem.Goals[agent]] != partOf[start])
                return agent;
        }

        return -1;
    }

    private static void Flood(Map map, int start, int part, int[] partOf, int[] queue)
    {
        partOf[start] = part;
        queue[0] = start;
        for (int head = 0, tail = 1; head < tail; head++)
        {
            foreach (var next in map.Neighbours[queue[head]])
            {
                if (partOf[next] != Unvisited)
                    continue;
                partOf[next] = part;
                queue[tail++] = next;
            }
        }
    }
}
