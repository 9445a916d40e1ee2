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

    private const int LongestList = 10_000;
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(1);

    /// <summary>
    /// An entry with no job is that of a submission that failed halfway, unless it is younger than this.
    /// </summary>
    private static readonly TimeSpan LongestSubmission = TimeSpan.FromSeconds(10);

    private readonly JobSettings settings;
    private readonly JobTelemetry telemetry;
    private readonly TimeProvider time;
    private readonly ILogger logger;
    private readonly Stored<JobQueue> queue;
    private readonly JobArchive archive;
    private readonly HashSet<string> waking = [];
    private readonly HashSet<string> loggedAsUnknown = [];

    public JobBoardGrain(
        IGrainStorage storage,
        JobSettings settings,
        JobTelemetry telemetry,
        TimeProvider time,
        ILogger<JobBoardGrain> logger)
    {
        this.settings = settings;
        this.telemetry = telemetry;
        this.time = time;
        this.logger = logger;
        queue = new(storage, this.GetGrainId(), "queue");
        archive = new(storage, this.GetGrainId(), queue);
    }

    private JobQueue Queue => queue.Value ?? new();

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        await queue.GetAsync();
        if (settings.Durable)
            this.KeepRevived(ReminderPeriod, logger);
        this.RegisterGrainTimer(
            WakeRunnable,
            new() { DueTime = TimeSpan.Zero, Period = Round, Interleave = true, KeepAlive = true });
        this.RegisterGrainTimer(ExpireAndArchiveAsync, new() { DueTime = Round, Period = Round, Interleave = true });
    }

    public Task ReceiveReminder(string reminderName, TickStatus status) => Task.CompletedTask;

    public Task Admit(byte[] status)
    {
        var job = JobEntry.Of(status);
        return ChangeAsync(jobs => jobs.Admit(job, settings));
    }

    public async Task<bool> Post(byte[] status)
    {
        var job = JobEntry.Of(status);
        var runnableBefore = RunnableIds(Queue);
        var changed = await ChangeAsync(jobs => jobs.Post(job));

        // The caller learns of its own turn from the answer. Any other job whose turn has just come is woken.
        var mayRun = false;
        foreach (var runnable in changed.Runnable(settings.MaxRunningJobs))
        {
            if (runnable.Id == job.Id)
                mayRun = true;
            else if (!runnableBefore.Contains(runnable.Id))
                _ = WakeAsync(runnable);
        }

        return mayRun;
    }

    public Task Remove(byte[] status) => archive.RemoveAsync(JobEntry.Of(status));

    public Task<string?> WhyNoRoomForResults() => Task.FromResult(Queue.WhyNoRoomForResults(settings));

    public async Task<byte[]> List(int most)
    {
        most = Math.Clamp(most, 0, LongestList);
        var jobs = Queue;
        var running = RunnableIds(jobs);
        List<JobEntry> listed = [.. jobs.Unfinished.Select(job => running.Contains(job.Id) ? job.AsRunning() : job)];
        await archive.AddToAsync(listed, jobs, most);
        return VersionedJson.Encode(listed.Where(job => job.IsOfKnownKind).Take(most).ToArray());
    }

    private Task<JobQueue> ChangeAsync(Func<JobQueue, JobQueue> change) =>
        queue.UpdateAsync(jobs => change(jobs ?? new()));

    private HashSet<string> RunnableIds(JobQueue jobs) =>
        [.. jobs.Runnable(settings.MaxRunningJobs).Select(job => job.Id)];

    private ICoordinatorGrain CoordinatorOf(JobEntry job) => GrainFactory.GetGrain<ICoordinatorGrain>(job.Id);

    private Task WakeRunnable()
    {
        var runnable = Queue.Runnable(settings.MaxRunningJobs).ToList();
        telemetry.Waiting.Record(Queue.Unfinished.Count - runnable.Count);
        foreach (var job in runnable)
            _ = WakeAsync(job);
        foreach (var job in Queue.Unfinished.Where(job => !job.IsOfKnownKind))
        {
            if (loggedAsUnknown.Add(job.Id))
                logger.UnknownKind(job.Id, job.Kind);
        }

        return Task.CompletedTask;
    }

    private async Task WakeAsync(JobEntry job)
    {
        if (!waking.Add(job.Id))
            return;
        try
        {
            var exists = await CoordinatorOf(job).Wake();
            var mayStillBeStored = time.GetUtcNow() - job.Submitted < LongestSubmission;
            if (exists || mayStillBeStored)
                return;
            await CoordinatorOf(job).Expire();
            await ChangeAsync(jobs => jobs.Without([job]));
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

    private async Task ExpireAndArchiveAsync()
    {
        try
        {
            var cutoff = time.GetUtcNow() - TimeSpan.FromSeconds(settings.RetentionSeconds);
            await archive.ExpireAsync(cutoff, TryExpireAsync);
            await archive.FillPagesAsync();
        }
        catch (Exception exception)
        {
            logger.ExpiryFailed(exception.Message);
        }
    }

    private async Task<bool> TryExpireAsync(JobEntry job)
    {
        if (!job.IsOfKnownKind)
            return false;
        try
        {
            await CoordinatorOf(job).Expire();
            return true;
        }
        catch (Exception exception)
        {
            logger.WillRetry("delete the records", job.Id, exception.Message);
            return false;
        }
    }
}
