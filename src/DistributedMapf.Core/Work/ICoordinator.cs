namespace DistributedMapf.Work;

/// <summary>
/// Hands out work and merges the replies. It is not thread-safe and never blocks.
/// A worker id stands for one <see cref="IWorker"/> instance, which runs each of its leases once, in order, and has
/// at most one in flight. When a carrier cannot be sure of that (a failed call, a new activation) it calls
/// <see cref="Lose"/> and goes on under a new id.
/// </summary>
internal interface ICoordinator
{
    /// <summary>Whether the result is final. Leases still in flight are then abandoned.</summary>
    bool IsFinished { get; }

    JobProgress Progress { get; }

    void Join(int worker);

    /// <summary>Takes back whatever the worker held, so that others do it again.</summary>
    void Lose(int worker);

    /// <summary>Work for an idle worker, or null if there is none until after the next merge, join or loss.</summary>
    Lease? Next(int worker);

    /// <summary>
    /// Takes in a reply. One that is repeated, or comes from a lost worker or after the finish, changes nothing.
    /// </summary>
    void Merge(int worker, long lease, byte[] reply);

    /// <summary>Finishes now, with the best result so far.</summary>
    void Stop(StopReason reason);

    /// <summary>A versioned checkpoint. Valid at any moment: work in flight counts as not done.</summary>
    byte[] Save();
}

/// <inheritdoc/>
internal interface ICoordinator<out TResult> : ICoordinator
{
    /// <summary>The outcome, once finished.</summary>
    /// <param name="elapsed">The running time, which the carrier measures.</param>
    TResult Result(TimeSpan elapsed);
}
