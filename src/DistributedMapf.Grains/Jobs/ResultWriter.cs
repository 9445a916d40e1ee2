using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>Stores how a job has ended. It holds on to the result for as long as the store is away or has no room for it.</summary>
internal sealed class ResultWriter(string id, JobRun run, SiloServices services)
{
    /// <summary>A result up to this size takes about as much as the job's request gives back, and waits for nothing but the store.</summary>
    private const int SmallBytes = 16 << 10;
    private static readonly TimeSpan Retry = TimeSpan.FromMilliseconds(500);

    private volatile string? obstacle;

    /// <summary>Why the job's end is not stored yet, if a write has failed.</summary>
    public string? Warning => obstacle is { } cause ? $"the job is done, but its result waits to be stored, because {cause}" : null;

    /// <exception cref="JobFaultException">There is no room, and the user has cancelled the job rather than wait for some.</exception>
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
                throw new JobFaultException(JobFailure.Error, $"the job was cancelled while there was no room for its result: {full.Message}");
            }
        });
    }

    public async Task PersistAsync(Func<Task> write)
    {
        while (true)
        {
            try
            {
                await write();
                obstacle = null;
                return;
            }
            catch (Exception exception) when (exception is StoreException or InconsistentStateException)
            {
                if (obstacle is null)
                    services.Logger.WillRetry("store the result", id, exception.Message);
                obstacle = exception.Message;
                await Task.Delay(Retry, run.Paused);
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
