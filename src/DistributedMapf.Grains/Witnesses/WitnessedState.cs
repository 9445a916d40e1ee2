namespace DistributedMapf.Grains;

/// <summary>What one or more silos remember of an execution, apart from the store.</summary>
/// <param name="Revision">The latest revision of its record that was stored, or 0.</param>
/// <param name="SawUnfinished">Whether that revision was of an unfinished execution.</param>
/// <param name="Unstored">The last record that each ledger has handed over.</param>
internal sealed record WitnessedState(long Revision, bool SawUnfinished, IReadOnlyList<ExecutionRecord> Unstored)
{
    public static WitnessedState None { get; } = new(0, false, []);

    public static WitnessedState OfStored(ExecutionRecord record) =>
        new(record.Revision, record.Status.Finished is null, []);

    public static WitnessedState OfUnstored(ExecutionRecord record) => None with { Unstored = [record] };

    /// <summary>Whether this has that record, or a later one of its writer.</summary>
    public bool Covers(ExecutionRecord record) =>
        Unstored.Any(known => known.Writer == record.Writer && known.Revision >= record.Revision);

    /// <summary>All that either of the two knows.</summary>
    public WitnessedState With(WitnessedState other)
    {
        var latest = other.Revision > Revision ? other : this;
        if (Unstored.Count + other.Unstored.Count == 0)
            return latest;
        var lastOfEachWriter = Unstored.Concat(other.Unstored)
            .OrderByDescending(record => record.Revision)
            .DistinctBy(record => record.Writer);
        return latest with { Unstored = [.. lastOfEachWriter] };
    }
}
