namespace DistributedMapf.Generation;

internal static class Regions
{
    /// <summary>The vertices of a grid's largest connected region, in rising order.</summary>
    public static int[] Largest(Map map)
    {
        var seen = new bool[map.PlaceCount];
        List<int> largest = [];
        for (var seed = 0; seed < map.PlaceCount; seed++)
        {
            if (seen[seed])
                continue;
            seen[seed] = true;
            List<int> region = [seed];
            for (var next = 0; next < region.Count; next++)
            {
                foreach (var neighbour in map.Neighbours[region[next]])
                {
                    if (!seen[neighbour])
                        region.Add(neighbour);
                    seen[neighbour] = true;
                }
            }

            largest = region.Count > largest.Count ? region : largest;
        }

        largest.Sort();
        return [.. largest];
    }
}
