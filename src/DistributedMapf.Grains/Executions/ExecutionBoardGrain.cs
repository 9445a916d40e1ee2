using System.Collections.Immutable;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>Lists the executions, and in each round asks those that are unfinished or due to expire where they stand. A reminder keeps it awake.</summary>
[Reentrant, GrainType("execution-board")]
internal sealed class ExecutionBoardGrain : Grain, IExecutionBoardGrain, IRemindable
{
    /// <summary>More finished executions than this expire early, oldest first, so that the record stays small.</summary>
    private const int MostFinished = 1000;
    private const int CallsAtOnce = 16;
    private static readonly TimeSpan ShortestRetention = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRound = TimeSpan.FromMinutes(1);

    private readonly JobSettings settings;
    private readonly ILogger logger;
    private readonly Stored<ImmutableList<ExecutionEntry>> list;

    public ExecutionBoardGrain(IGrainStorage storage, JobSettings settings, ILogger<ExecutionBoardGrain> logger) =>
        (this.settings, this.logger, list) = (settings, logger, new(storage, this.GetGrainId(), "list"));

    private TimeSpan Retention => TimeSpan.FromSeconds(Math.Max(settings.RetentionSeconds, ShortestRetention.TotalSeconds));

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        await list.GetAsync();
        if (settings.Durable)
            this.KeepRevived(LongestRound, logger);
        var round = Retention < LongestRound ? Retention : LongestRound;
        this.RegisterGrainTimer(ReviewAllAsync, new() { DueTime = round, Period = round, Interleave = true, KeepAlive = true });
    }

    public Task ReceiveReminder(string reminderName, TickStatus status) => Task.CompletedTask;

    public Task Admit(byte[] status)
    {
        var entry = VersionedJson.Decode<ExecutionEntry>(status);
        return ChangeAsync(all =>
        {
            var others = all.RemoveAll(other => other.Id == entry.Id);
            var isFull = entry.Job is null && others.Count(other => other.CountsTowardsLimit) >= settings.MaxExecutions;
            return isFull
                ? throw new RefusalException(Refusal.QueueFull, $"the cluster has {settings.MaxExecutions} unfinished executions, which is its limit; cancel those that no fleet follows")
                : others.Add(entry);
        });
    }

    public Task Post(byte[] status)
    {
        var entry = VersionedJson.Decode<ExecutionEntry>(status);
        return ChangeAsync(all => all.FindIndex(other => other.Id == entry.Id) is var index && index >= 0 && all[index].Finished is null && all[index].State != entry.State
            ? all.SetItem(index, entry)
            : all);
    }

    public Task<byte[]> List() => Task.FromResult(VersionedJson.Encode((list.Value ?? []).Reverse().ToArray()));

    private Task<ImmutableList<ExecutionEntry>> ChangeAsync(Func<ImmutableList<ExecutionEntry>, ImmutableList<ExecutionEntry>> change) => list.UpdateAsync(all => change(all ?? []));

    private async Task ReviewAllAsync()
    {
        var (all, now) = (list.Value ?? [], DateTimeOffset.UtcNow);
        var lastOfTooMany = all.Select(entry => entry.Finished).Where(time => time < now - ShortestRetention).OrderDescending().ElementAtOrDefault(MostFinished);
        var cutoff = lastOfTooMany > now - Retention ? lastOfTooMany.Value : now - Retention;
        foreach (var some in all.Where(entry => !(entry.Finished > cutoff)).Chunk(CallsAtOnce))
            await Task.WhenAll(some.Select(entry => ReviewAsync(entry, cutoff)));
    }

    /// <summary>An execution takes its start and its review in turn, so one that is still being stored is not taken for missing.</summary>
    private async Task ReviewAsync(ExecutionEntry entry, DateTimeOffset cutoff)
    {
        try
        {
            if (await GrainFactory.GetGrain<IExecutionGrain>(entry.Id).Review(cutoff) is { } status)
                await Post(status);
            else
                await ChangeAsync(all => all.RemoveAll(other => other.Id == entry.Id && other.Started == entry.Started));
        }
        catch (Exception exception)
        {
            logger.WillRetryExecution("review", entry.Id, exception.Message);
        }
    }
}
