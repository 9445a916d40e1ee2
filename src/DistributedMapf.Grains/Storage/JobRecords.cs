using Orleans.Storage;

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

    /// <summary>A hash that is the same for every layout of the same input; null in a record that was stored without one.</summary>
    public string? InputFingerprint { get; init; }

    public JobRecord WithCrash() => this with { Status = Status with { Crashes = Status.Crashes + 1 } };

    /// <summary>The job with no coordinator at work on it.</summary>
    public JobRecord Released() => this with { Holder = null, Status = Status with { State = JobState.Queued } };
}

/// <summary>What a job resumes from.</summary>
internal sealed record JobCheckpoint
{
    /// <summary>The encoded results of a pipeline's finished stages.</summary>
    public IReadOnlyDictionary<JobKind, byte[]> Results { get; init; } = new Dictionary<JobKind, byte[]>();

    /// <summary>What the coordinator of the next stage saved, if it got that far.</summary>
    public byte[]? State { get; init; }

    /// <summary>How long that stage had run.</summary>
    public TimeSpan Elapsed { get; init; }
}

/// <summary>The four records of one job. The request is written before the job, and the result before the job is marked finished.</summary>
internal sealed class JobRecords(IGrainStorage storage, GrainId grain)
{
    public Stored<JobRecord> Job { get; } = new(storage, grain, "job");

    public Stored<IJobRequest> Request { get; } = new(storage, grain, "request");

    public Stored<JobCheckpoint> Checkpoint { get; } = new(storage, grain, "checkpoint");

    /// <summary>Tells this activation of the coordinator from any other.</summary>
    public Guid Self { get; } = Guid.NewGuid();

    public static RefusalException Missing(string? id) => new(Refusal.NotFound, $"there is no job {id}; it was never submitted, or it has expired");

    public Stored<object> ResultOf(Guid holder) => new(storage, grain, $"result-{holder:N}");

    /// <summary>Changes a job that exists and is not finished; a finished one never changes.</summary>
    public Task<JobRecord> ChangeAsync(Func<JobRecord, JobRecord> change) =>
        Job.UpdateAsync(job => job is null ? throw Missing(grain.Key.ToString()) : job.Status.Finished is null ? change(job) : job);

    /// <summary>Changes the job unless another coordinator has taken it over.</summary>
    public Task<JobRecord> ChangeIfHeldAsync(Func<JobRecord, JobRecord> change) => ChangeAsync(job => job.Holder == Self ? change(job) : job);

    /// <summary>Deletes all but the job's own record, which goes last so that a deletion that breaks off can be repeated.</summary>
    public Task DeleteContentAsync() =>
        Task.WhenAll(Request.DeleteAsync(), Checkpoint.DeleteAsync(), Job.Value?.Holder is { } holder ? ResultOf(holder).DeleteAsync() : Task.CompletedTask);
}
