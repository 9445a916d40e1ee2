namespace DistributedMapf.Work;

/// <summary>Does pieces of work, one at a time. It may keep state between them, all of which it can lose.</summary>
internal interface IWorker
{
    /// <summary>
    /// Answers a request, normally within 20 to 100 ms. On cancellation it promptly returns a reply or throws
    /// <see cref="OperationCanceledException"/>, and is not used again.
    /// </summary>
    byte[] Run(byte[] request, CancellationToken cancellation);
}
