namespace DistributedMapf.Execution;

/// <summary>
/// The steps, from 1, at which one agent is free to move. They are recorded, or depend on the seed and the agent alone:
/// never on the policy or on whether the agent uses them, so every policy meets the same delays.
/// </summary>
internal sealed class DelayStream
{
    /// <summary>The next free step of an agent that has broken down.</summary>
    public const long Never = long.MaxValue;

    private readonly DelayModel? model;

    // Null unless the agent's delays are drawn.
    private readonly SeededRandom? random;

    // The recorded steps in which it is stopped, and how many of them lie before the latest free step.
    private readonly int[] stopped = [];
    private int stopsPassed;

    // The latest free step that has been found.
    private long free;

    private DelayStream(DelayModel model, SeededRandom? random)
    {
        this.model = model;
        this.random = random;
    }

    private DelayStream(int[] stopped) => this.stopped = stopped;

    /// <summary>Whether this is one of the agents that can be delayed.</summary>
    public bool IsSlow => random is not null || stopped.Length > 0;

    /// <summary>From this step on the agent never moves.</summary>
    public long BreaksDownAt { get; set; } = Never;

    /// <summary>
    /// A fresh stream for each agent: of the recorded delays if there are any, and else of the seed's.
    /// </summary>
    public static DelayStream[] ForFleet(int agents, DelayModel model, long seed, RecordedDelays? recorded) =>
        recorded is null
            ? ForFleet(agents, model, seed)
            : Array.ConvertAll(recorded.Steps, steps => new DelayStream(steps));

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
        var next = IsSlow ? NextUndelayed(step) : step;
        return next < BreaksDownAt ? next : Never;
    }

    /// <summary>
    /// The step at which an agent arrives that needs so many free steps, waits for nobody and never breaks down. This
    /// uses up the stream.
    /// </summary>
    public long ArrivalAlone(int steps, CancellationToken cancellation = default)
    {
        if (!IsSlow)
            return steps;
        for (var step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            NextUndelayed(free + 1);
        }

        return free;
    }

    private long NextUndelayed(long step)
    {
        if (random is null || model is null)
        {
            free = Math.Max(free, step);
            for (; stopsPassed < stopped.Length && stopped[stopsPassed] <= free; stopsPassed++)
                free += stopped[stopsPassed] == free ? 1 : 0;
            return free;
        }

        while (free < step)
        {
            free++;
            while (random.NextDouble() < model.Chance)
                free += model.Steps;
        }

        return free;
    }
}
