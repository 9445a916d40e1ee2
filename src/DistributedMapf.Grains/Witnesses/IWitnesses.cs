namespace DistributedMapf.Grains;

/// <summary>
/// The memory of all silos, as a second copy of two things that the store cannot vouch for: how far an execution's record
/// has come, and an overrun that the store could not take. A silo that does not answer is left out, so no call fails.
/// </summary>
internal interface IWitnesses
{
    /// <summary>Tells every silo that a record has been stored, without waiting for them.</summary>
    void TellStored(ExecutionRecord record);

    /// <summary>Has every silo keep a record that could not be stored.</summary>
    Task HandOverAsync(ExecutionRecord unstored);

    /// <summary>What this silo has heard.</summary>
    Testimony Recall(string execution);

    /// <summary>What all silos have heard.</summary>
    Task<Testimony> AskAsync(string execution);
}

/// <summary>What is known of an execution without the store.</summary>
/// <param name="Revision">The latest revision of its record that was stored, or 0.</param>
/// <param name="SawUnfinished">Whether that revision was of an unfinished execution.</param>
/// <param name="Unstored">The last record that each ledger has handed over.</param>
internal sealed record Testimony(long Revision, bool SawUnfinished, IReadOnlyList<ExecutionRecord> Unstored)
{
    public static Testimony None { get; } = new(0, false, []);

    public static Testimony OfStored(ExecutionRecord record) => new(record.Revision, record.Status.Finished is null, []);

    public static Testimony OfUnstored(ExecutionRecord record) => None with { Unstored = [record] };

    /// <summary>Whether this has that record, or a later one of its writer.</summary>
    public bool Covers(ExecutionRecord record) => Unstored.Any(known => known.Writer == record.Writer && known.Revision >= record.Revision);

    public Testimony With(Testimony other)
    {
        var latest = other.Revision > Revision ? other : this;
        if (Unstored.Count + other.Unstored.Count == 0)
            return latest;
        var lastOfEachWriter = Unstored.Concat(other.Unstored).OrderByDescending(record => record.Revision).DistinctBy(record => record.Writer);
        return latest with { Unstored = [.. lastOfEachWriter] };
    }
}
