using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>
/// The four records of one job. The request is written before the job, and the result before the job is marked
/// finished.
/// </summary>
internal sealed class JobRecords(IGrainStorage storage, GrainId grain)
{
    public Stored<JobRecord> Job { get; } = new(storage, grain, "job");

    public Stored<IJobRequest> Request { get; } = new(storage, grain, "request");

    public Stored<JobCheckpoint> Checkpoint { get; } = new(storage, grain, "checkpoint");

    /// <summary>Tells this activation of the coordinator from any other.</summary>
    public Guid Self { get; } = Guid.NewGuid();

    public static RefusalException Missing(string? id) =>
        new(Refusal.NotFound, $"there is no job {id}; it was never submitted, or it has expired");

    public Stored<object> ResultOf(Guid holder) => new(storage, grain, $"result-{holder:N}");

    /// <summary>Changes a job that exists and is not finished; a finished one never changes.</summary>
    public Task<JobRecord> ChangeAsync(Func<JobRecord, JobRecord> change) => Job.UpdateAsync(job =>
    {
        if (job is null)
            throw Missing(grain.Key.ToString());
        return job.Status.Finished is null ? change(job) : job;
    });

    /// <summary>Changes the job unless another coordinator has taken it over.</summary>
    public Task<JobRecord> ChangeIfHeldAsync(Func<JobRecord, JobRecord> change) =>
        ChangeAsync(job => job.Holder == Self ? change(job) : job);

    /// <summary>
    /// Deletes all but the job's own record, which goes last so that a deletion that breaks off can be repeated.
    /// </summary>
    public Task DeleteContentAsync()
    {
        List<Task> deletions = [Request.DeleteAsync(), Checkpoint.DeleteAsync()];
        if (Job.Value?.Holder is { } holder)
            deletions.Add(ResultOf(holder).DeleteAsync());
        return Task.WhenAll(deletions);
    }
}
