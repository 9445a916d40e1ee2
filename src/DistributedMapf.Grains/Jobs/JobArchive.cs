using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>
/// The board's finished jobs: it moves them to pages, lists them, and takes them off when they expire or are deleted.
/// </summary>
/// <param name="storage">The store.</param>
/// <param name="board">Whose records the pages are.</param>
/// <param name="queue">The board's record.</param>
internal sealed class JobArchive(IGrainStorage storage, GrainId board, Stored<JobQueue> queue)
{
    private const int PageLength = 100;

    /// <summary>
    /// A job that is deleted while it moves to a page would stay on it, so changes run one at a time.
    /// </summary>
    private readonly SerialExecutor changes = new();

    private JobQueue Queue => queue.Value ?? new();

    /// <summary>Adds the finished jobs to a list, latest first, until it is long enough.</summary>
    public async Task AddToAsync(List<JobEntry> listed, JobQueue jobs, int most)
    {
        listed.AddRange(jobs.Finished.Reverse());
        for (var page = jobs.Pages.Count - 1; page >= 0 && listed.Count < most; page--)
        {
            var entries = await PageOf(jobs.Pages[page].Number).GetAsync() ?? [];
            listed.AddRange(Enumerable.Reverse(entries));
        }
    }

    public Task FillPagesAsync() => changes.RunAsync(async () =>
    {
        while (Queue is { Finished.Count: >= PageLength } jobs)
        {
            var number = jobs.NextPage;
            var entries = await PageOf(number).UpdateAsync(_ => [.. jobs.Finished.Take(PageLength)]);
            var page = new ArchivePage(number, entries.Max(job => job.Finished.GetValueOrDefault()), BytesOf(entries));
            await ChangeAsync(latest => latest.WithPage(page, entries));
        }
    });

    public Task RemoveAsync(JobEntry job) => changes.RunAsync(async () =>
    {
        var isOnNoPage = Queue.Unfinished.Exists(job.IsSameJobAs) || Queue.Finished.Exists(job.IsSameJobAs);
        await ChangeAsync(jobs => jobs.Without([job]));
        if (isOnNoPage)
            return;
        foreach (var page in Queue.Pages.Where(page => page.Latest >= job.Finished))
        {
            var stored = PageOf(page.Number);
            var before = await stored.GetAsync() ?? [];
            if (!Array.Exists(before, job.IsSameJobAs))
                continue;
            var rest = await stored.UpdateAsync(jobs => Array.FindAll(jobs ?? [], other => !other.IsSameJobAs(job)));
            await ChangeAsync(jobs => jobs.WithPageSize(page.Number, BytesOf(rest)));
            return;
        }
    });

    /// <summary>
    /// Takes off the jobs that finished before a time. One that cannot be deleted stays, and holds up no other.
    /// </summary>
    /// <param name="cutoff">The time.</param>
    /// <param name="tryDelete">Deletes a job's records, and answers whether it could.</param>
    public async Task ExpireAsync(DateTimeOffset cutoff, Func<JobEntry, Task<bool>> tryDelete)
    {
        foreach (var page in Queue.Pages.Where(page => page.Latest <= cutoff))
        {
            var entries = await PageOf(page.Number).GetAsync() ?? [];
            var outcomes = await Task.WhenAll(entries.Select(tryDelete));
            if (outcomes.Contains(false))
                continue;
            await changes.RunAsync(async () =>
            {
                await PageOf(page.Number).DeleteAsync();
                await ChangeAsync(jobs =>
                    jobs with { Pages = jobs.Pages.RemoveAll(each => each.Number == page.Number) });
            });
        }

        var due = Queue.Finished.FindAll(job => job.Finished <= cutoff);
        var isDeleted = await Task.WhenAll(due.Select(tryDelete));
        var deleted = due.Where((_, index) => isDeleted[index]).ToList();
        if (deleted.Count > 0)
            await ChangeAsync(jobs => jobs.Without(deleted));
    }

    private static long BytesOf(JobEntry[] page) => page.Sum(job => job.ResultBytes ?? 0);

    private Task<JobQueue> ChangeAsync(Func<JobQueue, JobQueue> change) =>
        queue.UpdateAsync(jobs => change(jobs ?? new()));

    private Stored<JobEntry[]> PageOf(long number) =>
        new(storage, board, FormattableString.Invariant($"page-{number}"));
}
