using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>The board's finished jobs: it moves them to pages, lists them, and takes them off when they expire or are deleted.</summary>
/// <param name="storage">The store.</param>
/// <param name="board">Whose records the pages are.</param>
/// <param name="queue">The board's record.</param>
internal sealed class JobArchive(IGrainStorage storage, GrainId board, Stored<JobQueue> queue)
{
    private const int PageLength = 100;

    /// <summary>A job that is deleted while it moves to a page would stay on it, so changes take turns.</summary>
    private readonly OneAtATime changes = new();

    private JobQueue Queue => queue.Value ?? new();

    /// <summary>Adds the finished jobs to a list, latest first, until it is long enough.</summary>
    public async Task AddToAsync(List<JobEntry> listed, JobQueue jobs, int most)
    {
        listed.AddRange(jobs.Finished.Reverse());
        for (var page = jobs.Pages.Count - 1; page >= 0 && listed.Count < most; page--)
            listed.AddRange(Enumerable.Reverse(await PageOf(jobs.Pages[page].Number).GetAsync() ?? []));
    }

    public Task FillPagesAsync() => changes.RunAsync(async () =>
    {
        while (Queue is { Finished.Count: >= PageLength } jobs)
        {
            var page = await PageOf(jobs.NextPage).UpdateAsync(_ => [.. jobs.Finished.Take(PageLength)]);
            var listed = new ArchivePage(jobs.NextPage, page.Max(job => job.Finished.GetValueOrDefault()), BytesOf(page));
            await ChangeAsync(now => now.NextPage != jobs.NextPage ? now : now.Without(page) with { Pages = now.Pages.Add(listed), NextPage = now.NextPage + 1 });
        }
    });

    public Task RemoveAsync(JobEntry job) => changes.RunAsync(async () =>
    {
        var isOnNoPage = Queue.Unfinished.Exists(job.IsSameJobAs) || Queue.Finished.Exists(job.IsSameJobAs);
        await ChangeAsync(jobs => jobs.Without([job]));
        foreach (var page in Queue.Pages.Where(page => !isOnNoPage && page.Latest >= job.Finished))
        {
            var stored = PageOf(page.Number);
            if (await stored.GetAsync() is not { } before || !Array.Exists(before, job.IsSameJobAs))
                continue;
            var rest = await stored.UpdateAsync(jobs => Array.FindAll(jobs ?? [], other => !other.IsSameJobAs(job)));
            await ChangeAsync(jobs => jobs with { Pages = jobs.Pages.ConvertAll(each => each.Number == page.Number ? each with { ResultBytes = BytesOf(rest) } : each) });
            return;
        }
    });

    /// <summary>Takes off the jobs that finished before a time. One that cannot be deleted stays, and holds up no other.</summary>
    /// <param name="cutoff">The time.</param>
    /// <param name="tryDelete">Deletes a job's records, and answers whether it could.</param>
    public async Task ExpireAsync(DateTimeOffset cutoff, Func<JobEntry, Task<bool>> tryDelete)
    {
        foreach (var page in Queue.Pages.Where(page => page.Latest <= cutoff))
        {
            var stored = PageOf(page.Number);
            if ((await Task.WhenAll((await stored.GetAsync() ?? []).Select(tryDelete))).Contains(false))
                continue;
            await changes.RunAsync(async () =>
            {
                await PageOf(page.Number).DeleteAsync();
                await ChangeAsync(jobs => jobs with { Pages = jobs.Pages.RemoveAll(each => each.Number == page.Number) });
            });
        }

        var due = Queue.Finished.FindAll(job => job.Finished <= cutoff);
        var deleted = await Task.WhenAll(due.Select(tryDelete));
        if (deleted.Contains(true))
            await ChangeAsync(jobs => jobs.Without([.. due.Where((_, index) => deleted[index])]));
    }

    private static long BytesOf(JobEntry[] page) => page.Sum(job => job.ResultBytes ?? 0);

    private Task<JobQueue> ChangeAsync(Func<JobQueue, JobQueue> change) => queue.UpdateAsync(jobs => change(jobs ?? new()));

    private Stored<JobEntry[]> PageOf(long number) => new(storage, board, FormattableString.Invariant($"page-{number}"));
}
