namespace DistributedMapf.Contracts;

/// <summary>
/// The cluster's one list of jobs. It admits them, gives them turns, wakes those whose silo died, and expires them.
/// </summary>
[Alias("board")]
internal interface IJobBoardGrain : IGrainWithIntegerKey
{
    /// <summary>Takes a new job's <see cref="JobStatus"/>, unless the queue is full.</summary>
    [Alias("admit")]
    Task Admit(byte[] status);

    /// <summary>Takes a stored job's <see cref="JobStatus"/>, and answers whether it may run now.</summary>
    [Alias("post")]
    Task<bool> Post(byte[] status);

    /// <summary>Takes the <see cref="JobStatus"/> of a finished job that is being deleted.</summary>
    [Alias("remove")]
    Task Remove(byte[] status);

    /// <summary>Why no further result may be stored; null if one may.</summary>
    [Alias("room-for-results"), ResponseTimeout("00:00:05")]
    Task<string?> WhyNoRoomForResults();

    /// <summary>
    /// An array of <see cref="JobStatus"/>: the unfinished jobs in order of arrival, then the finished, latest first.
    /// </summary>
    [Alias("list"), ResponseTimeout("00:00:10")]
    Task<byte[]> List(int most);
}
