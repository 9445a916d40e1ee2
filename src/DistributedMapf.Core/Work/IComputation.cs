namespace DistributedMapf.Work;

/// <summary>
/// A parallel algorithm bound to its input. It is written once, as a coordinator and a worker that exchange bytes;
/// threads carry the messages in one process and grains carry them across silos. Each process makes one instance for
/// a job, cheaply, and its workers share whatever that instance builds lazily. Thread-safe.
/// </summary>
internal interface IComputation
{
    IWorker CreateWorker();
}

/// <inheritdoc/>
internal interface IComputation<out TResult> : IComputation
{
    /// <summary>How long the carrier lets it run before <see cref="ICoordinator.Stop"/>; null for no limit.</summary>
    TimeSpan? TimeLimit { get; }

    /// <summary>Starts afresh, or from what <see cref="ICoordinator.Save"/> gave.</summary>
    ICoordinator<TResult> CreateCoordinator(byte[]? checkpoint = null);
}
