namespace DistributedMapf.Grains;

/// <summary>What one silo remembers of the cluster's executions, apart from the store. Thread-safe.</summary>
internal sealed class WitnessMemory
{
    /// <summary>Twice the most unfinished executions that a cluster may have.</summary>
    private const int MostExecutions = 20_000;
    private const int KeptWhenFull = MostExecutions * 3 / 4;

    private readonly Lock gate = new();
    private readonly Dictionary<string, WitnessedState> known = [];

    public WitnessedState Of(string execution)
    {
        lock (gate)
            return known.GetValueOrDefault(execution, WitnessedState.None);
    }

    /// <summary>
    /// The executions, from the most worth keeping: the unfinished ones first, and the latest first among equals.
    /// </summary>
    public List<string> Executions()
    {
        lock (gate)
        {
            return
            [
                .. known.OrderByDescending(entry => (entry.Value.SawUnfinished, entry.Value.Revision))
                    .Select(entry => entry.Key),
            ];
        }
    }

    public void Note(string execution, WitnessedState news)
    {
        lock (gate)
        {
            // What was handed over can be large, and is of no use once the execution has ended.
            var witnessed = Of(execution).With(news);
            var hasEnded = news is { Revision: > 0, SawUnfinished: false };
            known[execution] = hasEnded ? witnessed with { Unstored = [] } : witnessed;
            if (known.Count <= MostExecutions)
                return;
            foreach (var stale in Executions().Skip(KeptWhenFull))
                known.Remove(stale);
        }
    }
}
