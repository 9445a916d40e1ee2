namespace DistributedMapf.Contracts;

/// <summary>The cluster's one list of executions. It limits their number, and expires them.</summary>
[Alias("execution-board")]
internal interface IExecutionBoardGrain : IGrainWithIntegerKey
{
    /// <summary>Takes a new execution's <see cref="ExecutionStatus"/>, unless too many are unfinished.</summary>
    [Alias("admit")]
    Task Admit(byte[] status);

    /// <summary>Takes the <see cref="ExecutionStatus"/> of one whose state has changed.</summary>
    [Alias("post"), ResponseTimeout("00:00:02")]
    Task Post(byte[] status);

    /// <summary>An array of <see cref="ExecutionStatus"/>, latest first.</summary>
    [Alias("list"), ResponseTimeout("00:00:10")]
    Task<byte[]> List();
}
