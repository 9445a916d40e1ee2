namespace DistributedMapf.Planning.Search;

internal static class Reachability
{
    /// <summary>
    /// The first agent whose start and goal lie in different parts of the map, or -1, in one pass over the map.
    /// Edges count both ways here, so a goal behind a one-way edge shows only in its agent's distance table.
    /// </summary>
    public static int FirstCutOff(Problem problem)
    {
        var partOf = new int[problem.Map.PlaceCount];
        var queue = new int[partOf.Length];
        for (var agent = 0; agent < problem.Starts.Length; agent++)
        {
            var start = problem.Starts[agent];
            if (partOf[start] == 0)
            {
                (partOf[start], queue[0]) = (agent + 1, start);
                for (int head = 0, tail = 1; head < tail; head++)
                {
                    foreach (var next in problem.Map.Neighbours[queue[head]])
                    {
                        if (partOf[next] == 0)
                            (partOf[next], queue[tail++]) = (agent + 1, next);
                    }
                }
            }

            if (partOf[problem.Goals[agent]] != partOf[start])
                return agent;
        }

        return -1;
    }
}
