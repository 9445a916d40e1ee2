namespace DistributedMapf.Client;

/// <summary>
/// The base of the errors that come from a cluster. Wrong input is an <see cref="InputException"/>, as it is without
/// one.
/// </summary>
public abstract class ClusterException : Exception
{
    private protected ClusterException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}

/// <summary>
/// Redis or the silos cannot be reached, or refuse this client. Jobs that were acknowledged are not lost.
/// </summary>
public sealed class ClusterUnavailableException : ClusterException
{
    internal ClusterUnavailableException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}

/// <summary>
/// The cluster has no room for this job or execution now: it holds as many as it may, or Redis or a silo's memory is
/// too full. Nothing was stored.
/// </summary>
public sealed class QueueFullException : ClusterException
{
    internal QueueFullException(string message)
        : base(message)
    {
    }
}

/// <summary>No job has that id: it was never submitted, or it has expired.</summary>
public sealed class JobNotFoundException : ClusterException
{
    internal JobNotFoundException(string message)
        : base(message)
    {
    }
}

/// <summary>The job ended with no result.</summary>
public sealed class JobFailedException : ClusterException
{
    internal JobFailedException(JobStatus status)
        : base($"job {status.Id} failed: {status.Error}") => Status = status;

    /// <summary>The job's last status, whose <see cref="JobStatus.Failure"/> says why.</summary>
    public JobStatus Status { get; }
}

/// <summary>No execution has that id, since it was never started or has expired; or it has no such agent.</summary>
public sealed class ExecutionNotFoundException : ClusterException
{
    internal ExecutionNotFoundException(string message)
        : base(message)
    {
    }
}

/// <summary>
/// The call does not fit the state of its job or execution: the key is that of an execution that has ended, or the job
/// to delete has not ended.
/// </summary>
public sealed class ConflictException : ClusterException
{
    internal ConflictException(string message)
        : base(message)
    {
    }
}

/// <summary>
/// A robot reported an index beyond its clearance, and must stop. See <see cref="LiveExecution.ClearOverrunAsync"/>.
/// </summary>
public sealed class OverrunException : ClusterException
{
    internal OverrunException(string message)
        : base(message)
    {
    }
}
