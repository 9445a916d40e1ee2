namespace DistributedMapf.Grains;

/// <summary>The record whose presence makes a job exist.</summary>
/// <param name="Status">The job, as of its last change of state.</param>
/// <param name="Fingerprint">A hash of the request, to tell a repeated submission from a reused key.</param>
internal sealed record JobRecord(JobStatus Status, string Fingerprint)
{
    /// <summary>
    /// The coordinator that is running it, or that finished it. One that finds another here as it starts knows that the
    /// other died; and one that was only frozen finds itself replaced, and can no longer touch the job or its result.
    /// </summary>
    public Guid? Holder { get; init; }

    public bool CancelRequested { get; init; }

    /// <summary>
    /// A hash that is the same for every layout of the same input; null in a record that was stored without one.
    /// </summary>
    public string? InputFingerprint { get; init; }

    public JobRecord WithCrash() => this with { Status = Status with { Crashes = Status.Crashes + 1 } };

    public JobRecord HeldBy(Guid holder) =>
        this with { Holder = holder, Status = Status with { State = JobState.Running } };

    /// <summary>The job with no coordinator at work on it.</summary>
    public JobRecord Released() => this with { Holder = null, Status = Status with { State = JobState.Queued } };
}
