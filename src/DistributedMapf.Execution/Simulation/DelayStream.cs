namespace DistributedMapf.Execution;

/// <summary>
/// The steps, from 1, at which one agent is free to move. They depend on the seed and the agent alone, never on the
/// policy or on whether the agent uses them, so every policy meets the same delays.
/// </summary>
internal sealed class DelayStream
{
    private readonly DelayModel model;

    // Null for an agent that is never delayed.
    private readonly SeededRandom? random;

    // The latest free step that has been drawn.
    private long free;

    private DelayStream(DelayModel model, SeededRandom? random)
    {
        this.model = model;
        this.random = random;
    }

    /// <summary>Whether this is one of the agents that can be delayed.</summary>
    public bool IsSlow => random is not null;

    /// <summary>A fresh stream for each agent.</summary>
    public static DelayStream[] ForFleet(int agents, DelayModel model, long seed)
    {
        var random = new SeededRandom(SeededRandom.Mix((ulong)seed));
        var order = Enumerable.Range(0, agents).ToArray();
        random.Shuffle<int>(order);

        // In decimal, so that no rounding error lifts a whole number of agents to the next.
        var slow = (int)Math.Ceiling((decimal)model.Share * agents);
        var streams = new DelayStream[agents];
        for (var rank = 0; rank < agents; rank++)
            streams[order[rank]] = new(model, rank < slow ? new(random.NextBits()) : null);
        return streams;
    }

    /// <summary>
    /// The first step, at or after the given one, at which the agent is not stopped. Steps must be asked for in rising
    /// order.
    /// </summary>
    public long NextFree(long step)
    {
        if (random is null)
            return step;
        while (free < step)
        {
            free++;
            while (random.NextDouble() < model.Chance)
                free += model.Steps;
        }

        return free;
    }

    /// <summary>
    /// The step at which an agent arrives that needs so many free steps and waits for nobody. This uses up the stream.
    /// </summary>
    public long ArrivalAlone(int steps, CancellationToken cancellation = default)
    {
        if (random is null)
            return steps;
        for (var step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            NextFree(free + 1);
        }

        return free;
    }
}
