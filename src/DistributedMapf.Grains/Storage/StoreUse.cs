namespace DistributedMapf.Grains;

/// <summary>
/// What is about to be stored. Each value is the percentage of the store's memory that may be in use afterwards. None
/// is above 90, so running executions have the last tenth to themselves.
/// </summary>
internal enum StoreUse
{
    NewJob = 60,

    /// <summary>
    /// A checkpoint or a result of a job that has been accepted, or a request that is stored in chunks.
    /// </summary>
    LargeRecord = 80,
    NewExecution = 90,
}
