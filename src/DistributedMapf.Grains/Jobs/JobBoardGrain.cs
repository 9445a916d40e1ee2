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

    /// <summary>An entry with no job is that of a submission that failed halfway, unless it is younger than this.</summary>
    private static readonly TimeSpan SubmissionTime = TimeSpan.FromSeconds(10);

    private readonly JobSettings settings;
    private readonly JobTelemetry telemetry;
    private readonly ILogger logger;
    private readonly Stored<JobQueue> queue;
    private readonly JobArchive archive;
    private readonly HashSet<string> waking = [];
    private readonly HashSet<string> namedAsUnknown = [];

    public JobBoardGrain(IGrainStorage storage, JobSettings settings, JobTelemetry telemetry, ILogger<JobBoardGrain> logger)
    {
        this.settings = settings;
        this.telemetry = telemetry;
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
        this.RegisterGrainTimer(WakeTurns, new() { DueTime = TimeSpan.Zero, Period = Round, Interleave = true, KeepAlive = true });
        this.RegisterGrainTimer(TidyAsync, new() { DueTime = Round, Period = Round, Interleave = true });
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
        var before = Queue.Turns(settings.MaxRunningJobs).Select(turn => turn.Id).ToHashSet();
        var turns = (await ChangeAsync(jobs => jobs.Post(job))).Turns(settings.MaxRunningJobs).ToList();
        foreach (var turn in turns.Where(turn => !before.Contains(turn.Id) && turn.Id != job.Id))
            _ = WakeAsync(turn);
        return turns.Exists(turn => turn.Id == job.Id);
    }

    public Task Remove(byte[] status) => archive.RemoveAsync(JobEntry.Of(status));

    public Task<string?> WhyNoRoomForResults() => Task.FromResult(Queue.WhyNoRoomForResults(settings));

    public async Task<byte[]> List(int most)
    {
        most = Math.Clamp(most, 0, LongestList);
        var jobs = Queue;
        var running = jobs.Turns(settings.MaxRunningJobs).Select(turn => turn.Id).ToHashSet();
        List<JobEntry> listed = [.. jobs.Unfinished.Select(job => running.Contains(job.Id) ? job.AsRunning() : job)];
        await archive.AddToAsync(listed, jobs, most);
        return VersionedJson.Encode(listed.Where(job => job.IsOfKnownKind).Take(most).ToArray());
    }

    private Task<JobQueue> ChangeAsync(Func<JobQueue, JobQueue> change) => queue.UpdateAsync(jobs => change(jobs ?? new()));

    private ICoordinatorGrain CoordinatorOf(JobEntry job) => GrainFactory.GetGrain<ICoordinatorGrain>(job.Id);

    private Task WakeTurns()
    {
        var turns = Queue.Turns(settings.MaxRunningJobs).ToList();
        telemetry.Waiting.Record(Queue.Unfinished.Count - turns.Count);
        foreach (var job in turns)
            _ = WakeAsync(job);
        foreach (var job in Queue.Unfinished.Where(job => !job.IsOfKnownKind && namedAsUnknown.Add(job.Id)))
            logger.UnknownKind(job.Id, job.Kind);
        return Task.CompletedTask;
    }

    private async Task WakeAsync(JobEntry job)
    {
        if (!waking.Add(job.Id))
            return;
        try
        {
            if (await CoordinatorOf(job).Wake() || DateTimeOffset.UtcNow - job.Submitted < SubmissionTime)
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

    private async Task TidyAsync()
    {
        try
        {
            await archive.ExpireAsync(DateTimeOffset.UtcNow - TimeSpan.FromSeconds(settings.RetentionSeconds), TryExpireAsync);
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
