using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>
/// Each second the board calls the jobs whose turn it is, which brings back any whose silo died; a reminder does the
/// same for the board. So every stored job is finished, with no client attached.
/// </summary>
[Reentrant, GrainType("board")]
internal sealed class JobBoardGrain : Grain, IJobBoardGrain, IRemindable
{
    public static readonly TimeSpan ReminderPeriod = TimeSpan.FromSeconds(2);

    private const int PageLength = 100;
    private const int LongestList = 10_000;
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(1);

    /// <summary>An entry with no job is that of a submission that failed halfway, unless it is younger than this.</summary>
    private static readonly TimeSpan SubmissionTime = TimeSpan.FromSeconds(10);

    private readonly IGrainStorage storage;
    private readonly JobSettings settings;
    private readonly JobTelemetry telemetry;
    private readonly ILogger logger;
    private readonly Stored<JobQueue> queue;
    private readonly HashSet<string> waking = [];

    public JobBoardGrain(IGrainStorage storage, JobSettings settings, JobTelemetry telemetry, ILogger<JobBoardGrain> logger) =>
        (this.storage, this.settings, this.telemetry, this.logger, queue) = (storage, settings, telemetry, logger, new(storage, this.GetGrainId(), "queue"));

    private JobQueue Queue => queue.Value ?? new();

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        // The reminder exists before the first record does, and is never removed.
        if (await queue.GetAsync() is null && settings.Durable)
            await this.RegisterOrUpdateReminder("round", ReminderPeriod, ReminderPeriod, cancellationToken);
        this.RegisterGrainTimer(WakeTurns, new() { DueTime = TimeSpan.Zero, Period = Round, Interleave = true, KeepAlive = true });
        this.RegisterGrainTimer(TidyAsync, new() { DueTime = Round, Period = Round, Interleave = true });
    }

    public Task ReceiveReminder(string reminderName, TickStatus status) => Task.CompletedTask;

    public Task Admit(byte[] status)
    {
        var job = VersionedJson.Decode<JobStatus>(status);
        return ChangeAsync(jobs => jobs.Admit(job, settings));
    }

    public async Task<bool> Post(byte[] status)
    {
        var job = VersionedJson.Decode<JobStatus>(status);
        var before = Queue.Turns(settings.MaxRunningJobs).Select(turn => turn.Id).ToHashSet();
        var turns = (await ChangeAsync(jobs => jobs.Post(job))).Turns(settings.MaxRunningJobs).ToList();
        foreach (var turn in turns.Where(turn => !before.Contains(turn.Id) && turn.Id != job.Id))
            _ = WakeAsync(turn);
        return turns.Exists(turn => turn.Id == job.Id);
    }

    public async Task<byte[]> List(int most)
    {
        most = Math.Clamp(most, 0, LongestList);
        var jobs = Queue;
        var running = jobs.Turns(settings.MaxRunningJobs).ToHashSet();
        List<JobStatus> listed = [.. jobs.Unfinished.Select(job => running.Contains(job) ? job with { State = JobState.Running } : job), .. jobs.Finished.Reverse()];
        for (var page = jobs.Pages.Count - 1; page >= 0 && listed.Count < most; page--)
            listed.AddRange(Enumerable.Reverse(await PageOf(jobs.Pages[page].Number).GetAsync() ?? []));
        return VersionedJson.Encode(listed.Take(most).ToArray());
    }

    private Task<JobQueue> ChangeAsync(Func<JobQueue, JobQueue> change) => queue.UpdateAsync(jobs => change(jobs ?? new()));

    private Stored<JobStatus[]> PageOf(long number) => new(storage, this.GetGrainId(), FormattableString.Invariant($"page-{number}"));

    private ICoordinatorGrain CoordinatorOf(JobStatus job) => GrainFactory.GetGrain<ICoordinatorGrain>(job.Id);

    private Task WakeTurns()
    {
        var turns = Queue.Turns(settings.MaxRunningJobs).ToList();
        telemetry.Waiting.Record(Queue.Unfinished.Count - turns.Count);
        foreach (var job in turns)
            _ = WakeAsync(job);
        return Task.CompletedTask;
    }

    private async Task WakeAsync(JobStatus job)
    {
        if (!waking.Add(job.Id))
            return;
        try
        {
            if (await CoordinatorOf(job).Wake() || DateTimeOffset.UtcNow - job.Submitted < SubmissionTime)
                return;
            await CoordinatorOf(job).Expire();
            await ChangeAsync(jobs => jobs with { Unfinished = jobs.Unfinished.Remove(job) });
        }
        catch (Exception exception)
        {
            logger.WillRetry("reach the coordinator", job.Id, exception.Message);
        }
        finally
        {
            waking.Remove(job.Id);
        }
    }

    private async Task TidyAsync()
    {
        try
        {
            await ExpireAsync(DateTimeOffset.UtcNow - TimeSpan.FromSeconds(settings.RetentionSeconds));
            while (Queue is { Finished.Count: >= PageLength } jobs)
            {
                var page = await PageOf(jobs.NextPage).UpdateAsync(_ => [.. jobs.Finished.Take(PageLength)]);
                await ChangeAsync(now => now.NextPage != jobs.NextPage ? now : now with
                {
                    Finished = now.Finished.RemoveRange(page),
                    Pages = now.Pages.Add(new(now.NextPage, page.Max(job => job.Finished.GetValueOrDefault()))),
                    NextPage = now.NextPage + 1,
                });
            }
        }
        catch (Exception exception)
        {
            logger.ExpiryFailed(exception.Message);
        }
    }

    private async Task ExpireAsync(DateTimeOffset cutoff)
    {
        foreach (var page in Queue.Pages.Where(page => page.Latest <= cutoff))
        {
            var stored = PageOf(page.Number);
            await Task.WhenAll((await stored.GetAsync() ?? []).Select(job => CoordinatorOf(job).Expire()));
            await stored.DeleteAsync();
            await ChangeAsync(jobs => jobs with { Pages = jobs.Pages.Remove(page) });
        }

        var expired = Queue.Finished.FindAll(job => job.Finished <= cutoff);
        if (expired.IsEmpty)
            return;
        await Task.WhenAll(expired.Select(job => CoordinatorOf(job).Expire()));
        await ChangeAsync(jobs => jobs with { Finished = jobs.Finished.RemoveRange(expired) });
    }
}
