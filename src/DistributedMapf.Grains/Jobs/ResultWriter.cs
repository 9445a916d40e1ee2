using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>
/// Stores how a job has ended. It holds on to the result for as long as the store is away or has no room for it.
/// </summary>
internal sealed class ResultWriter(string id, JobRun run, JobServices services)
{
    /// <summary>
    /// A result up to this size is stored without a check for room, since deleting the job's request frees about as
    /// much.
    /// </summary>
    private const int SmallBytes = 16 << 10;
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);

    private volatile string? lastFailure;

    /// <summary>Why the job's end is not stored yet, if a write has failed.</summary>
    public string? Warning =>
        lastFailure is { } cause ? $"the job is done, but its result waits to be stored, because {cause}" : null;

    /// <exception cref="JobFaultException">
    /// There is no room, and the user has cancelled the job rather than wait for some.
    /// </exception>
    public async Task WriteAsync(Stored<object> record, byte[] result)
    {
        using var held = services.Intake.Memory.Hold(result.Length);
        await PersistAsync(async () =>
        {
            try
            {
                if (result.Length > SmallBytes)
                    await RequireRoomAsync(result.Length);
                await record.WriteBytesAsync(result);
            }
            catch (StoreFullException full) when (run.Cancelled.IsCancellationRequested)
            {
                throw new JobFaultException(
                    JobFailure.Error,
                    $"the job was cancelled while there was no room for its result: {full.Message}");
            }
        });
    }

    /// <summary>Repeats a write until it succeeds or the job is paused.</summary>
    public async Task PersistAsync(Func<Task> write)
    {
        while (true)
        {
            try
            {
                await write();
                lastFailure = null;
                return;
            }
            catch (Exception exception) when (exception is StoreException or InconsistentStateException)
            {
                if (lastFailure is null)
                    services.Logger.WillRetry("store the result", id, exception.Message);
                lastFailure = exception.Message;
                await Task.Delay(RetryDelay, services.Time, run.Paused);
            }
        }
    }

    private async Task RequireRoomAsync(int bytes)
    {
        await services.Store.RequireRoomAsync(StoreUse.LargeRecord, bytes);
        if (run.Cancelled.IsCancellationRequested)
            return;

        // A board that does not answer is no reason to hold a result back.
        var asking = services.Grains.GetGrain<IJobBoardGrain>(0).WhyNoRoomForResults();
        await ((Task)asking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (asking is { IsCompletedSuccessfully: true, Result: { } cause })
            throw new StoreFullException(cause);
    }
}
