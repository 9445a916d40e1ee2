namespace DistributedMapf.Planning.Tidying;

/// <summary>
/// Replaces excursions by waits. An excursion leaves a vertex and comes back before anyone else has been there, so
/// waiting adds no collision and no rotation. A sweep through time finds them all, in time linear in the sum of costs.
/// </summary>
/// <param name="places">The number of vertices.</param>
/// <param name="keepsCosts">
/// Whether to spare an excursion that ends with the agent's last arrival, since cutting it would lower the cost.
/// </param>
internal sealed class ExcursionCutter(int places, bool keepsCosts)
{
    private const int Nobody = -1;

    private readonly Visit[] lastVisits = new Visit[places];

    /// <summary>Replaces the paths that have excursions, and says if there were any. A cut can lead to more.</summary>
    public bool Cut(int[][] paths)
    {
        Array.Fill(lastVisits, new(Nobody, 0));
        var isCopy = new bool[paths.Length];
        int[] longestFirst = [.. Enumerable.Range(0, paths.Length).OrderByDescending(agent => paths[agent].Length)];
        var makespan = paths[longestFirst[0]].Length - 1;
        for (var time = 0; time <= makespan; time++)
        {
            foreach (var agent in longestFirst)
            {
                if (time >= paths[agent].Length)
                    break;
                var vertex = paths[agent][time];
                var last = lastVisits[vertex];
                lastVisits[vertex] = new(agent, time);
                if (last.Agent != agent || !IsExcursion(paths[agent], last.Time, time))
                    continue;

                // The array may be shared with others, so it is copied before its first change.
                if (!isCopy[agent])
                    paths[agent] = [.. paths[agent]];
                paths[agent].AsSpan(last.Time..time).Fill(vertex);
                isCopy[agent] = true;
            }
        }

        // A path that now waits at its goal ends sooner.
        foreach (var agent in longestFirst.Where(agent => isCopy[agent]))
        {
            var arrival = paths[agent].AsSpan().LastIndexOfAnyExcept(paths[agent][^1]) + 1;
            paths[agent] = paths[agent][..(arrival + 1)];
        }

        return isCopy.Contains(true);
    }

    /// <summary>The earlier visit may have been cut out since, so the path is checked again.</summary>
    private bool IsExcursion(int[] path, int leaves, int returns)
    {
        var isSpared = keepsCosts && returns == path.Length - 1;
        return leaves < returns - 1 && path[leaves] == path[returns] && !isSpared;
    }

    private readonly record struct Visit(int Agent, int Time);
}
