namespace DistributedMapf.Planning.Search;

/// <summary>The ways in which a group of agents can stand on the places that they can reach.</summary>
internal static class JointSpace
{
    /// <summary>A search seldom meets more than a part of the arrangements, so this is more than it can hold.</summary>
    private const double MostArrangements = 1e9;

    /// <summary>With more agents there are always too many arrangements.</summary>
    private const int MostAgents = 12;

    /// <summary>Whether the arrangements are few enough to search, with at most that many places an agent.</summary>
    public static bool IsSmall(Map map, int[] starts, int placesPerAgent)
    {
        if (starts.Length > MostAgents)
            return false;
        var mostPlaces = placesPerAgent * starts.Length;
        var places = CountPlaces(map, starts, mostPlaces);
        var arrangements = 1.0;
        for (var placed = 0; placed < starts.Length; placed++)
            arrangements *= places - placed;
        return places <= mostPlaces && arrangements <= MostArrangements;
    }

    /// <summary>Counts the places in reach of the starts, but stops soon after <paramref name="most"/>.</summary>
    private static int CountPlaces(Map map, int[] starts, int most)
    {
        List<int> reached = [.. starts];
        HashSet<int> seen = [.. starts];
        for (var index = 0; index < reached.Count && reached.Count <= most; index++)
        {
            foreach (var next in map.Successors[reached[index]])
            {
                if (seen.Add(next))
                    reached.Add(next);
            }
        }

        return reached.Count;
    }
}
