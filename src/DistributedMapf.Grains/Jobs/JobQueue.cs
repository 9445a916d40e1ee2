using System.Collections.Immutable;

namespace DistributedMapf.Grains;

/// <summary>A stored page of finished jobs, and when the last of them finished.</summary>
internal sealed record ArchivePage(long Number, DateTimeOffset Latest);

/// <summary>
/// The board's record, with the rules as pure functions. Finished jobs move out to pages of their own, so that the record
/// stays small however many are kept.
/// </summary>
internal sealed record JobQueue
{
    /// <summary>A job that has seen this many silos die may be what kills them.</summary>
    public const int SuspectCrashes = 2;

    /// <summary>In order of arrival.</summary>
    public ImmutableList<JobStatus> Unfinished { get; init; } = [];

    /// <summary>The finished jobs that are on no page yet, oldest first.</summary>
    public ImmutableList<JobStatus> Finished { get; init; } = [];

    /// <summary>Oldest first.</summary>
    public ImmutableList<ArchivePage> Pages { get; init; } = [];

    public long NextPage { get; init; }

    /// <summary>The jobs whose turn it is: the oldest, but only one suspect at a time, so that a job that kills silos takes no other down with it.</summary>
    public IEnumerable<JobStatus> Turns(int most)
    {
        var suspect = Unfinished.Find(job => job.Crashes >= SuspectCrashes);
        return Unfinished.Where(job => job.Crashes < SuspectCrashes || ReferenceEquals(job, suspect)).Take(most);
    }

    /// <exception cref="RefusalException">The queue is full.</exception>
    public JobQueue Admit(JobStatus job, JobSettings settings)
    {
        if (Unfinished.Count >= (long)settings.MaxRunningJobs + settings.MaxQueuedJobs && !Unfinished.Exists(other => other.Id == job.Id))
            throw new RefusalException(Refusal.QueueFull, $"the queue is full: {settings.MaxRunningJobs} jobs may run and {settings.MaxQueuedJobs} may wait; submit again when some have finished");
        return Post(job);
    }

    /// <summary>Gives this very queue if the news changes nothing that it keeps.</summary>
    public JobQueue Post(JobStatus job)
    {
        var entry = job with { Progress = null, Work = null, Error = null, State = job.Finished is null ? JobState.Queued : job.State };
        var index = Unfinished.FindIndex(other => other.Id == job.Id);
        if (job.Finished is not null)
            return index < 0 ? this : this with { Unfinished = Unfinished.RemoveAt(index), Finished = Finished.Add(entry) };
        return index < 0 ? this with { Unfinished = Unfinished.Add(entry) }
            : Unfinished[index] == entry ? this
            : this with { Unfinished = Unfinished.SetItem(index, entry) };
    }
}
