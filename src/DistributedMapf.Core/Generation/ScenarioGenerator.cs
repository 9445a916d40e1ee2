using System.Globalization;

namespace DistributedMapf.Generation;

/// <summary>
/// Draws distinct starts and distinct goals from a grid's largest region. For one seed, fewer agents are the first of
/// more.
/// </summary>
internal static class ScenarioGenerator
{
    /// <exception cref="InputException">The region has too few cells.</exception>
    public static Problem Generate(Map map, int agents, int seed)
    {
        var starts = Regions.Largest(map);
        var most = Math.Min(starts.Length, Limits.Agents);
        if (agents < 1 || agents > most)
        {
            throw new InputException(
                $"this map has room for 1 to {most} agents that can all reach their goals, not {agents}");
        }

        int[] goals = [.. starts];

        // Mixed, so that a scenario is unrelated to the map that was made from the same seed.
        var random = new SeededRandom(SeededRandom.Mix((ulong)seed + 1));
        random.Shuffle(starts.AsSpan());
        random.Shuffle(goals.AsSpan());
        return new(map, Enumerable.Range(0, agents).Select(AgentAt));

        Agent AgentAt(int index) =>
            new(index.ToString(CultureInfo.InvariantCulture), map.PlaceOf(starts[index]), map.PlaceOf(goals[index]));
    }
}
