using DistributedMapf.Formats;

namespace DistributedMapf;

/// <summary>
/// A station is a parking node or an endpoint. A site is well formed if any two stations are joined by a way that
/// passes no third (Ma et al., AAMAS 2017): then an agent may rest on one for as long as it likes.
/// A region is a connected part of the floor, or an edge between two stations; so any two stations must share a region.
/// </summary>
internal static class WellFormed
{
    /// <summary>Marks the largest region of floor that touches every station; nothing, if no one region does.</summary>
    /// <exception cref="InputException">The site is not well formed.</exception>
    public static bool[] MainFloor(Site site)
    {
        var regions = Components(site, node => !site.Nodes[node].IsStation);
        int[] stations = [.. Enumerable.Range(0, site.Nodes.Count).Where(node => site.Nodes[node].IsStation)];
        var touched = Array.ConvertAll(stations, station => RegionsBeside(site, station, regions));
        var common = touched.SelectMany(ofStation => ofStation)
            .CountBy(region => region)
            .Where(stationsBeside => stationsBeside.Value == stations.Length)
            .Select(stationsBeside => stationsBeside.Key)
            .ToList();
        if (common.Count == 0)
        {
            CheckConnected(site, stations);
            CheckPairs(site, stations, touched);
            return new bool[regions.Length];
        }

        var main = common.MaxBy(region => regions.AsSpan().Count(region));
        return Array.ConvertAll(regions, region => region == main);
    }

    private static int[] RegionsBeside(Site site, int station, int[] regions)
    {
        List<int> beside = [];
        foreach (var neighbour in site.Neighbours[station])
        {
            var region = regions[neighbour];
            if (region >= 0 && !beside.Contains(region))
                beside.Add(region);
        }

        return [.. beside];
    }

    /// <summary>
    /// Labels each included node with the first node of its connected component, and the others with -1.
    /// </summary>
    private static int[] Components(Site site, Func<int, bool> includes)
    {
        var components = new int[site.Nodes.Count];
        Array.Fill(components, -1);
        Stack<int> open = [];
        for (var first = 0; first < components.Length; first++)
        {
            open.Push(first);
            while (open.TryPop(out var node))
            {
                if (components[node] >= 0 || !includes(node))
                    continue;
                components[node] = first;
                foreach (var neighbour in site.Neighbours[node])
                    open.Push(neighbour);
            }
        }

        return components;
    }

    private static void CheckConnected(Site site, int[] stations)
    {
        var components = Components(site, _ => true);
        var largest = stations.GroupBy(station => components[station]).MaxBy(part => part.Count());
        foreach (var station in stations)
        {
            if (largest is not null && components[station] != largest.Key)
            {
                throw site.Fault(
                    station,
                    $"is cut off: no way leads from it to {InputFile.Quote(site.Nodes[largest.First()].Id)}; "
                    + $"add an edge");
            }
        }
    }

    private static void CheckPairs(Site site, int[] stations, int[][] touched)
    {
        for (var first = 0; first < stations.Length; first++)
        {
            for (var second = first + 1; second < stations.Length; second++)
            {
                var shareRegion = touched[first].AsSpan().ContainsAny(touched[second]);
                if (!shareRegion && !site.Neighbours[stations[first]].Contains(stations[second]))
                    throw StationInTheWay(site, stations[first], stations[second]);
            }
        }
    }

    /// <summary>The error that names the first station on a way with the fewest edges between two others.</summary>
    private static InputException StationInTheWay(Site site, int from, int to)
    {
        // A breadth-first search from the far end gives each node its next step towards that end.
        var next = new int[site.Nodes.Count];
        Array.Fill(next, -1);
        Queue<int> open = new([to]);
        while (next[from] < 0)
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
        return site.Fault(
            blocker,
            $"is on the way from {InputFile.Quote(site.Nodes[from].Id)} to {InputFile.Quote(site.Nodes[to].Id)}, and "
            + $"every other way passes a parking node or endpoint too; move it to a dead end or add a way round");
    }
}
