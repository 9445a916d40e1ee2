namespace DistributedMapf.Contracts;

/// <summary>Why a grain refuses a call. The numbers are sent between releases, so they never change.</summary>
internal enum Refusal
{
    BadInput = 0,
    QueueFull = 1,
    NotFound = 2,

    /// <summary>The state that the call builds on is gone, with its silo or its activation.</summary>
    Lost = 3,
    NoExecution = 4,
    Overrun = 5,

    /// <summary>The job or execution is in a state that does not allow the call.</summary>
    Conflict = 6,

    /// <summary>The request, once expanded, would take more of a silo's memory than a request may.</summary>
    TooLarge = 7,
}

/// <summary>
/// A grain has understood a call and refuses it. Any other exception from a call is a failure of the cluster, and the
/// call may be repeated.
/// </summary>
[GenerateSerializer, Alias("refusal")]
internal sealed class RefusalException(Refusal refusal, string message) : Exception(message)
{
    [Id(0)]
    public Refusal Refusal { get; } = refusal;
}

/// <summary>A fault of the job itself, which another silo would meet too. It ends the job.</summary>
[GenerateSerializer, Alias("job-fault")]
internal sealed class JobFaultException(JobFailure failure, string message) : Exception(message)
{
    [Id(0)]
    public JobFailure Failure { get; } = failure;

    public static JobFaultException Of(Exception exception) => exception switch
    {
        JobFaultException fault => fault,
        InputException => new(JobFailure.BadInput, exception.Message),
        OutOfMemoryException => new(JobFailure.OutOfMemory, "the job outgrew the memory of a silo"),
        _ => new(JobFailure.Error, exception.Message),
    };
}

/// <summary>
/// The store did not answer, or refused. Its own exception would reach a client as a type that the client does not
/// have.
/// </summary>
[GenerateSerializer, Alias("store-fault")]
internal class StoreException(string message) : Exception(message)
{
    /// <summary>
    /// A plain message, since it reaches robots and operators. The store's own is full of keys and type names.
    /// </summary>
    public static StoreException Failed() =>
        new("the store is away, or takes no writes; a silo's /health/ready says which");
}

/// <summary>The store has no room for a record, and will have none until something is deleted.</summary>
[GenerateSerializer, Alias("store-full")]
internal sealed class StoreFullException(string message) : StoreException(message);
