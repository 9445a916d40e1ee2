using DistributedMapf.Execution;

namespace DistributedMapf.Grains;

/// <summary>
/// An execution's state in memory, and the writing of it. Changes are made in memory at once, and an answer that shows
/// one waits until it is stored. One write is under way at a time, and takes all changes so far, so the number of writes
/// does not grow with the fleet.
/// <para>
/// A ledger writes once before it gives anything, and each write replaces only a record that this ledger read or wrote.
/// So for as long as its writes succeed, nobody else has given a clearance. A write that fails changes nothing in memory,
/// and the next one takes its changes along. Only a record from elsewhere ends a ledger. Used on one scheduler alone.
/// </para>
/// </summary>
internal sealed class Ledger
{
    private readonly Guid self = Guid.NewGuid();
    private readonly Stored<ExecutionRecord> store;
    private readonly ExecutionServices services;
    private readonly int[] given;
    private readonly Testimony considered;

    // Changes are numbered from 1, which is the ledger's taking over.
    private readonly long[] lastChangeOf;
    private long lastChange = 1;
    private long lastStoredChange;
    private long lastRevision;
    private DateTimeOffset changed;
    private ExecutionRecord basis;
    private ExecutionStatus storedStatus;
    private Task? writing;

    /// <param name="robots">Any state of the execution's graph.</param>
    /// <param name="read">What the store holds.</param>
    /// <param name="start">The state to go on from, which differs from that if the store has missed or lost something.</param>
    /// <param name="considered">What the witnesses said, which that state takes into account.</param>
    /// <param name="store">Where the record was read.</param>
    /// <param name="services">The silo's parts.</param>
    public Ledger(Interlocking robots, ExecutionRecord read, ExecutionRecord start, Testimony considered, Stored<ExecutionRecord> store, ExecutionServices services)
    {
        this.store = store;
        this.services = services;
        basis = read;
        this.considered = considered;
        lastRevision = start.Revision;
        changed = start.Changed;
        Status = storedStatus = start.Status;
        Robots = robots.At(start.Reached, start.Cleared, start.Overruns, start.Histories);
        given = [.. start.Cleared];
        lastChangeOf = [.. given.Select(_ => lastChange)];
    }

    public Interlocking Robots { get; private set; }

    /// <summary>The execution as it is listed.</summary>
    public ExecutionStatus Status { get; private set; }

    /// <summary>Whether the store holds a record that is not this ledger's: another silo's, an older one, or none.</summary>
    public bool IsSuperseded { get; private set; }

    /// <summary>Until it has, the ledger before it may still withdraw clearances that this one has read.</summary>
    public bool HasWritten => lastStoredChange > 0;

    public bool HasUnstoredChanges => lastStoredChange < lastChange && !IsSuperseded;

    /// <summary>How often clearances have been withdrawn. An answer that was decided before the last time is void.</summary>
    public int Withdrawals { get; private set; }

    /// <summary>The furthest clearance of a robot that an answer has shown, or may have.</summary>
    public int GivenTo(int agent) => given[agent];

    /// <summary>Notes that an answer shows a stored clearance, which can then never be withdrawn.</summary>
    public void Give(int agent, int cleared) => given[agent] = Math.Max(given[agent], cleared);

    /// <summary>Withdraws every clearance that has been decided but not given. No clearance depends on another that is not yet used.</summary>
    public void WithdrawUngiven()
    {
        var ungiven = Enumerable.Range(0, given.Length).Where(agent => Robots.ClearedTo(agent) > given[agent]).ToList();
        if (ungiven.Count == 0)
            return;
        Robots = Robots.At(Reached(), given, Robots.Overruns, Robots.Histories);
        Withdrawals++;
        ungiven.ForEach(Change);
    }

    /// <summary>Notes that a robot has changed in <see cref="Robots"/>.</summary>
    public void Change(int agent)
    {
        changed = services.Time.GetUtcNow();
        lastChangeOf[agent] = ++lastChange;
        StoreAsync(lastChange).Ignore();
    }

    public void Change(ExecutionState state)
    {
        changed = services.Time.GetUtcNow();
        var isFinished = state is ExecutionState.Completed or ExecutionState.Cancelled;
        Status = Status with { State = state, Finished = isFinished ? changed : null };
        Array.Fill(lastChangeOf, ++lastChange);
        StoreAsync(lastChange).Ignore();
    }

    /// <summary>Completes once all changes so far to one robot are stored.</summary>
    public Task StoreRobotAsync(int agent) => StoreAsync(lastChangeOf[agent]);

    /// <summary>Completes once all changes so far are stored.</summary>
    public Task StoreAllAsync() => StoreAsync(lastChange);

    /// <summary>Writes even if nothing has changed, since only a write shows that the store keeps what memory says.</summary>
    public Task RewriteAsync() => StoreAsync(++lastChange);

    /// <summary>Stores all changes so far, or checks that the store still holds them.</summary>
    public async Task ConfirmAsync()
    {
        var lastWritten = basis;
        if (lastStoredChange < lastChange)
            await StoreAllAsync();
        else
            CheckIsOwn(await store.ReadAgainAsync(), lastWritten);
    }

    /// <summary>The state in memory, as a record that follows all that this ledger has made.</summary>
    public ExecutionRecord Snapshot()
    {
        lastRevision = ExecutionRecord.RevisionAfter(lastRevision, services.Time.GetUtcNow());
        var cleared = new int[given.Length];
        for (var agent = 0; agent < cleared.Length; agent++)
            cleared[agent] = Robots.ClearedTo(agent);
        return new(Status, basis.Fingerprint, changed, Reached(), cleared)
        {
            Overruns = Robots.Overruns.ToDictionary(),
            Histories = Robots.Histories.ToDictionary(),
            Writer = self,
            Revision = lastRevision,
        };
    }

    /// <summary>The robots' reports, with the state and the clearances that have been promised.</summary>
    public ExecutionRecord AsGiven() => Snapshot() with { Status = storedStatus, Cleared = [.. given] };

    private int[] Reached()
    {
        var reached = new int[given.Length];
        for (var agent = 0; agent < reached.Length; agent++)
            reached[agent] = Robots.ReachedBy(agent);
        return reached;
    }

    private async Task StoreAsync(long change)
    {
        while (lastStoredChange < change)
            await (writing ??= WriteAsync());
    }

    private async Task WriteAsync()
    {
        // Yielding lets the robots that this change has freed get into the same write.
        await Task.Yield();
        var start = services.Time.GetTimestamp();
        var change = lastChange;
        var next = Snapshot();
        try
        {
            await store.UpdateAsync(stored =>
            {
                CheckIsOwn(stored, basis);
                return next;
            });
        }
        finally
        {
            writing = null;
        }

        basis = next;
        storedStatus = next.Status;
        lastStoredChange = change;
        services.Witnesses.TellStored(next);
        services.Telemetry.Commits.Record(services.Time.GetElapsedTime(start).TotalSeconds);
    }

    /// <summary>A later record of this ledger is that of a write which landed although it failed.</summary>
    private void CheckIsOwn(ExecutionRecord? stored, ExecutionRecord expected)
    {
        var isExpected = stored?.Revision == expected.Revision && stored.Writer == expected.Writer && stored.Cleared.SequenceEqual(expected.Cleared);
        var isLater = stored?.Writer == self && stored.Revision > expected.Revision;
        IsSuperseded |= (!isExpected && !isLater) || HasNewsOfAnother();
        if (IsSuperseded)
            throw new StoreException("the store holds another state of the execution, which is now read again");
    }

    /// <summary>The store can look unchanged while another ledger is at work: it may have gone back, or have failed to take the other's overrun.</summary>
    private bool HasNewsOfAnother()
    {
        var news = services.Witnesses.Recall(Status.Id);
        return news.Revision > Math.Max(basis.Revision, considered.Revision)
            || news.Unstored.Any(record => record.Writer != self && !considered.Covers(record));
    }
}
