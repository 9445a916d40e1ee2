namespace DistributedMapf.Execution;

/// <summary>Keeps the agents that have not arrived sorted by the planned time of their next visit, then by number.</summary>
/// <param name="routes">The routes.</param>
/// <param name="at">Each agent's visit, which the owner changes.</param>
internal sealed class StepOrder(RouteSet routes, int[] at)
{
    private readonly int[] agents = new int[at.Length];
    private readonly long[] keys = new long[at.Length];
    private readonly long[] moved = new long[at.Length];
    private int count;

    public ReadOnlySpan<int> Agents => agents.AsSpan(0, count);

    public void Reset()
    {
        count = 0;
        for (var agent = 0; agent < at.Length; agent++)
        {
            if (at[agent] < routes.Goal(agent))
                (agents[count], keys[count++]) = (agent, KeyOf(agent));
        }

        Array.Sort(keys, agents, 0, count);
    }

    /// <summary>Those that moved keep their order but for planned waits, so this is close to one merge.</summary>
    public void Update()
    {
        var (stayed, movers) = (0, 0);
        foreach (var key in keys.AsSpan(0, count))
        {
            var agent = (int)key;
            if (at[agent] == routes.Goal(agent))
                continue;
            var fresh = KeyOf(agent);
            if (fresh == key)
            {
                keys[stayed++] = key;
                continue;
            }

            var slot = movers++;
            for (; slot > 0 && moved[slot - 1] > fresh; slot--)
                moved[slot] = moved[slot - 1];
            moved[slot] = fresh;
        }

        count = stayed + movers;
        for (var slot = count - 1; slot >= 0; slot--)
        {
            keys[slot] = movers == 0 || (stayed > 0 && keys[stayed - 1] > moved[movers - 1]) ? keys[--stayed] : moved[--movers];
            agents[slot] = (int)keys[slot];
        }
    }

    private long KeyOf(int agent) => ((long)routes.TimeOf[at[agent] + 1] << 32) + agent;
}
