namespace DistributedMapf;

/// <summary>One run's delays: for each agent, the steps, from 1, in which it cannot move. Immutable.</summary>
public sealed class RecordedDelays
{
    /// <summary>Takes each agent's steps, in any order.</summary>
    /// <exception cref="InputException">A step is below 1.</exception>
    public RecordedDelays(IEnumerable<IEnumerable<int>> stopped)
    {
        ArgumentNullException.ThrowIfNull(stopped);
        Steps = [.. stopped.Select(InRisingOrder)];
        for (var agent = 0; agent < Steps.Length; agent++)
        {
            if (Steps[agent] is [< 1 and var step, ..])
                throw new InputException(StepTooLow(agent, step));
        }
    }

    /// <summary>How many agents it has steps for.</summary>
    public int AgentCount => Steps.Length;

    /// <summary>What was skipped in its file, with the lines.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal int[][] Steps { get; }

    /// <summary>Its file, and the one line on which the list of agents begins.</summary>
    internal Origin? Origin { get; init; }

    /// <summary>The steps in which an agent cannot move, in rising order.</summary>
    public IReadOnlyList<int> StoppedOf(int agent) => Steps[agent].AsReadOnly();

    internal static string StepTooLow(int agent, int step) =>
        $"agent {agent} is stopped in step {step}, but steps count from 1";

    /// <exception cref="InputException">The delays are for another number of agents.</exception>
    internal void CheckFor(ExecutionGraph graph)
    {
        if (AgentCount == graph.Names.Count)
            return;
        var cause = $"the delays are for {Prose.Count(AgentCount, "agent")}, but {graph.Origin?.File ?? "the graph"} "
            + $"has {graph.Names.Count:N0}; give one list for each agent, and [] for one that never stops";
        throw Origin.Fault(Origin, agent: 0, cause);
    }

    private static int[] InRisingOrder(IEnumerable<int> steps)
    {
        int[] sorted = [.. steps];
        Array.Sort(sorted);
        return sorted;
    }
}
