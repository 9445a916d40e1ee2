namespace DistributedMapf.Grains;

/// <summary>
/// The memory of all silos, as a second copy of two things that the store cannot vouch for: how far an execution's
/// record has come, and an overrun that the store could not take. A silo that does not answer is left out, so no call
/// fails.
/// </summary>
internal interface IWitnesses
{
    /// <summary>Tells every silo that a record has been stored, without waiting for them.</summary>
    void TellStored(ExecutionRecord record);

    /// <summary>Has every silo keep a record that could not be stored, and waits for their answers.</summary>
    Task HandOverAsync(ExecutionRecord unstored);

    /// <summary>What this silo has heard.</summary>
    WitnessedState Recall(string execution);

    /// <summary>What all silos have heard.</summary>
    Task<WitnessedState> AskAsync(string execution);
}
