using DistributedMapf.Formats;

namespace DistributedMapf;

/// <summary>
/// A station is a parking node or an endpoint. A site is well formed if any two stations are joined by a way that passes
/// no third (Ma et al., AAMAS 2017): then an agent may rest on one for as long as it likes.
/// A region is a connected part of the floor, or an edge between two stations; so any two stations must share a region.
/// </summary>
internal static class WellFormed
{
    /// <summary>Marks the largest region of floor that touches every station; nothing, if no one region does.</summary>
    /// <exception cref="InputException">The site is not well formed.</exception>
    public static bool[] MainFloor(Site site)
    {
        var regions = Parts(site, node => !site.Nodes[node].IsStation);
        int[] stations = [.. Enumerable.Range(0, site.Nodes.Count).Where(node => site.Nodes[node].IsStation)];
        var touched = Array.ConvertAll(stations, station => site.Neighbours[station].ToArray().Select(node => regions[node]).Where(region => region >= 0).Distinct().ToArray());
        var common = touched.SelectMany(some => some).CountBy(region => region).Where(count => count.Value == stations.Length).Select(count => count.Key).ToList();
        if (common.Count == 0)
        {
            CheckConnected(site, stations);
            CheckPairs(site, stations, touched);
            return new bool[regions.Length];
        }

        var main = common.MaxBy(region => regions.AsSpan().Count(region));
        return Array.ConvertAll(regions, region => region == main);
    }

    /// <summary>Labels each admitted node with the first node of its connected part, and the others with -1.</summary>
    private static int[] Parts(Site site, Func<int, bool> admits)
    {
        var parts = new int[site.Nodes.Count];
        Array.Fill(parts, -1);
        Stack<int> open = [];
        for (var first = 0; first < parts.Length; first++)
        {
            for (open.Push(first); open.TryPop(out var node);)
            {
                if (parts[node] >= 0 || !admits(node))
                    continue;
                parts[node] = first;
                foreach (var neighbour in site.Neighbours[node])
                    open.Push(neighbour);
            }
        }

        return parts;
    }

    private static void CheckConnected(Site site, int[] stations)
    {
        var parts = Parts(site, _ => true);
        var most = stations.GroupBy(station => parts[station]).MaxBy(part => part.Count());
        foreach (var station in stations)
        {
            if (most is not null && parts[station] != most.Key)
                throw site.Fault(station, $"is cut off: no way leads from it to {InputFile.Quote(site.Nodes[most.First()].Id)}; add an edge");
        }
    }

    private static void CheckPairs(Site site, int[] stations, int[][] touched)
    {
        for (var first = 0; first < stations.Length; first++)
        {
            for (var second = first + 1; second < stations.Length; second++)
            {
                if (!touched[first].AsSpan().ContainsAny(touched[second]) && !site.Neighbours[stations[first]].Contains(stations[second]))
                    throw InTheWay(site, stations[first], stations[second]);
            }
        }
    }

    private static InputException InTheWay(Site site, int from, int to)
    {
        var next = new int[site.Nodes.Count];
        Array.Fill(next, -1);
        for (Queue<int> open = new([to]); next[from] < 0;)
        {
            var node = open.Dequeue();
            foreach (var neighbour in site.Neighbours[node])
            {
                if (next[neighbour] >= 0)
                    continue;
                next[neighbour] = node;
                open.Enqueue(neighbour);
            }
        }

        var blocker = next[from];
        while (!site.Nodes[blocker].IsStation)
            blocker = next[blocker];
        return site.Fault(blocker, $"is on the way from {InputFile.Quote(site.Nodes[from].Id)} to {InputFile.Quote(site.Nodes[to].Id)}, and every other way passes a parking node or endpoint too; move it to a dead end or add a way round");
    }
}
