using System.Collections.Immutable;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>
/// Lists the executions, and in each round asks those that are unfinished or due to expire where they stand. A reminder
/// keeps it awake.
/// </summary>
[Reentrant, GrainType("execution-board")]
internal sealed class ExecutionBoardGrain : Grain, IExecutionBoardGrain, IRemindable
{
    /// <summary>
    /// More finished executions than this expire early, oldest first, so that the record stays small.
    /// </summary>
    private const int MostFinished = 1000;
    private const int CallsAtOnce = 16;
    private static readonly TimeSpan ShortestRetention = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRound = TimeSpan.FromMinutes(1);

    private readonly JobSettings settings;
    private readonly TimeProvider time;
    private readonly ILogger logger;
    private readonly Stored<ImmutableList<ExecutionEntry>> list;

    public ExecutionBoardGrain(
        IGrainStorage storage, JobSettings settings, TimeProvider time, ILogger<ExecutionBoardGrain> logger)
    {
        this.settings = settings;
        this.time = time;
        this.logger = logger;
        list = new(storage, this.GetGrainId(), "list");
    }

    private TimeSpan Retention =>
        TimeSpan.FromSeconds(Math.Max(settings.RetentionSeconds, ShortestRetention.TotalSeconds));

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        await list.GetAsync();
        if (settings.Durable)
            this.KeepRevived(LongestRound, logger);
        var round = Retention < LongestRound ? Retention : LongestRound;
        this.RegisterGrainTimer(
            ReviewAllAsync,
            new() { DueTime = round, Period = round, Interleave = true, KeepAlive = true });
    }

    public Task ReceiveReminder(string reminderName, TickStatus status) => Task.CompletedTask;

    public Task Admit(byte[] status)
    {
        var entry = VersionedJson.Decode<ExecutionEntry>(status);
        return ChangeAsync(all =>
        {
            var others = all.RemoveAll(other => other.Id == entry.Id);
            var isFull = others.Count(other => other.CountsTowardsLimit) >= settings.MaxExecutions;
            if (!isFull || entry.Job is not null)
                return others.Add(entry);
            var cause = $"the cluster has {settings.MaxExecutions} unfinished executions, which is its limit";
            throw new RefusalException(Refusal.QueueFull, $"{cause}; cancel those that no fleet follows");
        });
    }

    public Task Post(byte[] status)
    {
        var entry = VersionedJson.Decode<ExecutionEntry>(status);
        return ChangeAsync(all =>
        {
            // Posts can overtake each other, so a finished entry is never changed.
            var index = all.FindIndex(other => other.Id == entry.Id);
            var isNews = index >= 0 && all[index].Finished is null && all[index].State != entry.State;
            return isNews ? all.SetItem(index, entry) : all;
        });
    }

    public Task<byte[]> List() => Task.FromResult(VersionedJson.Encode((list.Value ?? []).Reverse().ToArray()));

    private Task<ImmutableList<ExecutionEntry>> ChangeAsync(
        Func<ImmutableList<ExecutionEntry>, ImmutableList<ExecutionEntry>> change) =>
            list.UpdateAsync(all => change(all ?? []));

    private async Task ReviewAllAsync()
    {
        var all = list.Value ?? [];
        var cutoff = ExpiryCutoff(all);
        var due = all.Where(entry => entry.Finished is null || entry.Finished <= cutoff);
        foreach (var batch in due.Chunk(CallsAtOnce))
            await Task.WhenAll(batch.Select(entry => ReviewAsync(entry, cutoff)));
    }

    /// <summary>
    /// Executions that finished by this time expire. It is later than usual if too many have finished.
    /// </summary>
    private DateTimeOffset ExpiryCutoff(ImmutableList<ExecutionEntry> all)
    {
        var now = time.GetUtcNow();
        var usualCutoff = now - Retention;
        var finishTimes = all.Select(entry => entry.Finished).Where(finished => finished < now - ShortestRetention);
        var latestOfTooMany = finishTimes.OrderDescending().ElementAtOrDefault(MostFinished);
        return latestOfTooMany > usualCutoff ? latestOfTooMany.Value : usualCutoff;
    }

    /// <summary>
    /// An execution's start and its review do not interleave, so one that is still being stored is not taken for
    /// missing.
    /// </summary>
    private async Task ReviewAsync(ExecutionEntry entry, DateTimeOffset cutoff)
    {
        try
        {
            if (await GrainFactory.GetGrain<IExecutionGrain>(entry.Id).Review(cutoff) is { } status)
            {
                await Post(status);
            }
            else
            {
                await ChangeAsync(all =>
                    all.RemoveAll(other => other.Id == entry.Id && other.Started == entry.Started));
            }
        }
        catch (Exception exception)
        {
            logger.WillRetryExecution("review", entry.Id, exception.Message);
        }
    }
}
