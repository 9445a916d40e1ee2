using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace DistributedMapf.Grains;

/// <summary>A stored page of finished jobs, when the last of them finished, and what their results take.</summary>
internal sealed record ArchivePage(long Number, DateTimeOffset Latest, long ResultBytes = 0);

/// <summary>
/// The board's record, with the rules as pure functions. Finished jobs move out to pages of their own, so that the
/// record stays small however many are kept.
/// </summary>
internal sealed record JobQueue
{
    /// <summary>A job that has seen this many silos die may be what kills them.</summary>
    public const int SuspectCrashes = 2;

    /// <summary>In order of arrival.</summary>
    public ImmutableList<JobEntry> Unfinished { get; init; } = [];

    /// <summary>The finished jobs that are on no page yet, oldest first.</summary>
    public ImmutableList<JobEntry> Finished { get; init; } = [];

    /// <summary>Oldest first.</summary>
    public ImmutableList<ArchivePage> Pages { get; init; } = [];

    public long NextPage { get; init; }

    /// <summary>What a later release has added.</summary>
    [JsonExtensionData]
    public Dictionary<string, JsonElement> OtherFields { get; set; } = [];

    /// <summary>
    /// The jobs whose turn it is: the oldest, but only one suspect at a time, so that a job that kills silos takes no
    /// other down with it. A job of a kind that this release does not know keeps its place, and has no turn.
    /// </summary>
    public IEnumerable<JobEntry> Runnable(int most)
    {
        var known = Unfinished.Where(job => job.IsOfKnownKind);
        var suspect = known.FirstOrDefault(job => job.Crashes >= SuspectCrashes);
        return known.Where(job => job.Crashes < SuspectCrashes || ReferenceEquals(job, suspect)).Take(most);
    }

    /// <summary>Why no further result may be stored; null if one may.</summary>
    public string? WhyNoRoomForResults(JobSettings settings)
    {
        var megabytes = (Finished.Sum(job => job.ResultBytes ?? 0) + Pages.Sum(page => page.ResultBytes)) >> 20;
        if (megabytes < settings.MaxResultMegabytes)
            return null;
        return $"the results of finished jobs take {megabytes} MB, and maxResultMegabytes is "
            + $"{settings.MaxResultMegabytes}; delete results that have been fetched, or wait until they expire";
    }

    /// <exception cref="RefusalException">The queue is full, or the results take all that they may.</exception>
    public JobQueue Admit(JobEntry job, JobSettings settings)
    {
        if (Unfinished.Exists(other => other.Id == job.Id))
            return Post(job);
        if (Unfinished.Count >= (long)settings.MaxRunningJobs + settings.MaxQueuedJobs)
        {
            var limits = $"{Prose.Count(settings.MaxRunningJobs, "job")} may run and {settings.MaxQueuedJobs} may wait";
            var advice = "submit again when some have finished";
            throw new RefusalException(Refusal.QueueFull, $"the queue is full: {limits}; {advice}");
        }

        if (WhyNoRoomForResults(settings) is { } cause)
            throw new RefusalException(Refusal.QueueFull, cause);
        return Post(job);
    }

    /// <summary>Takes a job's latest status. Gives the same instance if nothing that it keeps has changed.</summary>
    public JobQueue Post(JobEntry job)
    {
        var index = Unfinished.FindIndex(other => other.Id == job.Id);
        if (job.Finished is not null)
        {
            return index < 0
                ? this
                : this with { Unfinished = Unfinished.RemoveAt(index), Finished = Finished.Add(job) };
        }

        if (index < 0)
            return this with { Unfinished = Unfinished.Add(job) };
        var isKnown = Unfinished[index].IsSameJobAs(job) && Unfinished[index].Crashes == job.Crashes;
        return isKnown ? this : this with { Unfinished = Unfinished.SetItem(index, job) };
    }

    /// <summary>Gives the same instance if it has none of these jobs.</summary>
    public JobQueue Without(IReadOnlyCollection<JobEntry> jobs)
    {
        var unfinished = Unfinished.RemoveAll(job => jobs.Any(job.IsSameJobAs));
        var finished = Finished.RemoveAll(job => jobs.Any(job.IsSameJobAs));
        var isUnchanged = unfinished.Count == Unfinished.Count && finished.Count == Finished.Count;
        return isUnchanged ? this : this with { Unfinished = unfinished, Finished = finished };
    }

    /// <summary>
    /// Lists a stored page in place of its jobs, unless another activation has already added that page.
    /// </summary>
    public JobQueue WithPage(ArchivePage page, JobEntry[] jobs) => page.Number == NextPage
        ? Without(jobs) with { Pages = Pages.Add(page), NextPage = NextPage + 1 }
        : this;

    public JobQueue WithPageSize(long number, long resultBytes) => this with
    {
        Pages = Pages.ConvertAll(page => page.Number == number ? page with { ResultBytes = resultBytes } : page),
    };
}
