using System.Diagnostics;
using DistributedMapf.Execution;

namespace DistributedMapf.Grains;

/// <summary>
/// An execution's state in memory, and the writing of it. Changes are made in memory at once, and an answer that shows
/// one waits until it is stored. One write is under way at a time, and takes all changes so far, so the number of writes
/// does not grow with the fleet. A write replaces only the record that this ledger last read or wrote. If it fails,
/// nobody knows what the store holds, so the ledger is spoilt, and is replaced by one read from there.
/// Used on its grain's scheduler alone.
/// </summary>
internal sealed class Ledger
{
    private readonly Stored<ExecutionRecord> store;
    private readonly JobTelemetry telemetry;

    /// <summary>For each robot, the write that holds its latest change.</summary>
    private readonly Task[] writeOf;
    private ExecutionRecord basis;
    private Task lastWrite = Task.CompletedTask;
    private bool lastWriteIsOpen;

    public Ledger(Interlocking robots, ExecutionRecord record, Stored<ExecutionRecord> store, JobTelemetry telemetry)
    {
        (basis, Status, this.store, this.telemetry) = (record, record.Status, store, telemetry);
        Robots = robots.At(record.Reached, record.Cleared, record.Overruns);
        writeOf = new Task[record.Reached.Length];
        Array.Fill(writeOf, Task.CompletedTask);
    }

    public Interlocking Robots { get; }

    /// <summary>The execution as it is listed.</summary>
    public ExecutionStatus Status { get; private set; }

    public bool IsSpoilt { get; private set; }

    /// <summary>Completes once all changes so far are stored.</summary>
    public Task AllStored => lastWrite;

    /// <summary>Completes once all changes so far to one robot are stored.</summary>
    public Task Stored(int agent) => writeOf[agent];

    /// <summary>Notes that a robot has changed in <see cref="Robots"/>.</summary>
    public void Change(int agent) => writeOf[agent] = Write();

    public void Change(ExecutionState state)
    {
        Status = Status with { State = state, Finished = state is ExecutionState.Completed or ExecutionState.Cancelled ? DateTimeOffset.UtcNow : null };
        Array.Fill(writeOf, Write());
    }

    private Task Write()
    {
        if (!lastWriteIsOpen)
            (lastWriteIsOpen, lastWrite) = (true, WriteAfterAsync(lastWrite));
        return lastWrite;
    }

    private async Task WriteAfterAsync(Task before)
    {
        // Yielding lets the robots that this change has freed get into the same write.
        await before.ConfigureAwait(ConfigureAwaitOptions.ContinueOnCapturedContext | ConfigureAwaitOptions.ForceYielding);
        lastWriteIsOpen = false;
        var (start, next) = (Stopwatch.GetTimestamp(), Snapshot());
        try
        {
            basis = await store.UpdateAsync(stored => ReferenceEquals(stored, basis) ? next : throw new StoreException("another silo has changed the execution"));
            telemetry.Commits.Record(Stopwatch.GetElapsedTime(start).TotalSeconds);
        }
        catch
        {
            IsSpoilt = true;
            throw;
        }
    }

    private ExecutionRecord Snapshot()
    {
        var (reached, cleared) = (new int[writeOf.Length], new int[writeOf.Length]);
        for (var agent = 0; agent < writeOf.Length; agent++)
            (reached[agent], cleared[agent]) = (Robots.ReachedBy(agent), Robots.ClearedTo(agent));
        return new(Status, basis.Fingerprint, DateTimeOffset.UtcNow, reached, cleared) { Overruns = Robots.Overruns.ToDictionary() };
    }
}
