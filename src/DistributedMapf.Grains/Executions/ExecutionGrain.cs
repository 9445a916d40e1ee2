using DistributedMapf.Execution;
using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>Stores an execution, keeps its <see cref="ExecutionLeader"/> in memory, tells the board of it, and deletes it in the end.</summary>
[GrainType(Type)]
internal sealed class ExecutionGrain : Grain, IExecutionGrain, IDisposable
{
    public const string Type = "execution";

    private static readonly TimeSpan StoreRetry = TimeSpan.FromMilliseconds(500);

    private readonly string id;
    private readonly RequestIntake intake;
    private readonly Uploads uploads;
    private readonly IStoreMonitor store;
    private readonly ExecutionServices services;
    private readonly Stored<ExecutionRecord> record;
    private readonly Stored<ExecutionRequest> request;
    private ExecutionLeader leader;
    private RequestMemory.Holding? graphMemory;
    private long? lastUsed;

    public ExecutionGrain(IGrainStorage storage, LedgerStore ledgers, RequestIntake intake, Uploads uploads, IStoreMonitor store, ExecutionServices services)
    {
        id = this.GetPrimaryKeyString();
        this.intake = intake;
        this.uploads = uploads;
        this.store = store;
        this.services = services;
        record = ledgers.Open(id);
        request = new(storage, this.GetGrainId(), "request");
        leader = NewLeader();
    }

    private IExecutionBoardGrain Board => GrainFactory.GetGrain<IExecutionBoardGrain>(0);

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(StoreUnstoredAsync, new() { DueTime = StoreRetry, Period = StoreRetry, Interleave = true });
        return Task.CompletedTask;
    }

    public void Dispose() => graphMemory?.Dispose();

    public Task Upload(Guid upload, int offset, Chunk chunk) => uploads.AddAsync(upload, offset, chunk);

    public Task StartUploaded(Guid upload) => Start(uploads.Take(upload));

    public async Task Start(byte[] request)
    {
        var fingerprint = await Task.Run(() => Fingerprint.OfBytes(request));
        var stored = await record.ReadAgainAsync() ?? await CreateAsync(request, fingerprint);
        if (stored.Fingerprint != fingerprint && !await IsStoredInputAsync(request))
            throw new RefusalException(Refusal.BadInput, $"this key already belongs to execution {id}, which has another graph or other options; use a new key");

        // An execution in which no robot has to move is completed from its start, and can mislead none.
        var status = await UseLeader().OrderAsync(null);
        var hasNoMoves = status.State == ExecutionState.Completed && status.Finished == status.Started;
        if (status.Finished is not null && !hasNoMoves)
            throw new RefusalException(Refusal.Conflict, $"this key belongs to execution {id}, which has ended; each run needs a new key");
    }

    public Task<Grant> Report(int agent, RobotReport report) => UseLeader().ReportAsync(agent, report);

    public async Task<AgentRoute> Route(int agent)
    {
        var routes = await UseLeader().RoutesAsync(agent);
        return AgentRoute.Of(Array.ConvertAll(routes.PlacesOf(agent).ToArray(), place => routes.Places[place]));
    }

    public async Task<byte[]> Status()
    {
        var status = await UseLeader().StatusAsync();
        return await Task.Run(() => VersionedJson.Encode(status with { Warnings = [.. status.Warnings, .. store.Warnings] }));
    }

    public async Task Order(ExecutionOrder order)
    {
        var state = order switch
        {
            ExecutionOrder.Pause => ExecutionState.Paused,
            ExecutionOrder.Resume => ExecutionState.Running,
            ExecutionOrder.Cancel => ExecutionState.Cancelled,
            _ => throw new RefusalException(Refusal.BadInput, $"{order} is not an order"),
        };
        var status = await UseLeader().OrderAsync(state);
        if (status.State == state)
            await PostAsync(status);
    }

    public Task Pardon(int agent, int? epoch) => UseLeader().ClearOverrunAsync(agent, epoch);

    public async Task<byte[]?> Review(DateTimeOffset cutoff)
    {
        var stored = await record.ReadAgainAsync();
        if (stored is { Status: { Finished: null, Options.IdleLimit: { } limit } } && services.Time.GetUtcNow() - stored.Changed > limit)
            await Order(ExecutionOrder.Cancel);
        if (await record.GetAsync() is { Status: var status } && !(status.Finished <= cutoff))
        {
            // The board's calls would keep an execution that nobody follows in memory for ever.
            var isFollowed = lastUsed is { } used && services.Time.GetElapsedTime(used) < GrainHosting.IdleTime;
            if (!isFollowed && !leader.HasUnstored)
                DeactivateOnIdle();
            return VersionedJson.Encode(status);
        }

        await record.DeleteAsync();
        leader = NewLeader();
        await request.DeleteAsync();
        DeactivateOnIdle();
        return null;
    }

    private static ExecutionRequest Checked(byte[] encoded)
    {
        var given = VersionedJson.Decode<ExecutionRequest>(encoded);
        given.Options.Check();
        Interlocking.Check(given.Graph);
        return given;
    }

    private ExecutionLeader NewLeader()
    {
        var created = new ExecutionLeader(id, record, ReadGraphAsync, services);
        created.Ended += status => _ = PostAsync(status);
        return created;
    }

    private ExecutionLeader UseLeader()
    {
        lastUsed = services.Time.GetTimestamp();
        return leader;
    }

    private async Task<ExecutionRecord> CreateAsync(byte[] encoded, string fingerprint)
    {
        var given = await intake.CheckAsync(id, encoded, () => Checked(encoded));
        using var held = intake.Memory.Hold(encoded.Length);
        var testimony = await services.Witnesses.AskAsync(id);
        if (testimony.SawUnfinished)
        {
            // Another silo may have stored it just now.
            var cause = $"this key belongs to execution {id}, which the store has lost; stop its robots, and use a new key";
            return await record.ReadAgainAsync() ?? throw new RefusalException(Refusal.Conflict, cause);
        }

        await store.RefuseUnlessRoomAsync(StoreUse.NewExecution, encoded.Length);

        var agents = given.Graph.Names.Count;
        var now = services.Time.GetUtcNow();
        var status = new ExecutionStatus { Id = id, State = ExecutionState.Running, Started = now, Options = given.Options, AgentCount = agents, Job = given.Job };
        if (given.Graph.Routes.VisitCount == agents)
            status = status with { State = ExecutionState.Completed, Finished = now };
        var created = new ExecutionRecord(status, fingerprint, now, new int[agents], new int[agents]) { Revision = ExecutionRecord.RevisionAfter(testimony.Revision, now) };

        // The board comes first: it drops an entry that has no execution, but would never find an execution that has no entry.
        await Board.Admit(VersionedJson.Encode(status));
        await request.WriteRequestAsync(encoded);
        leader = NewLeader();
        return await record.UpdateAsync(other => other ?? created);
    }

    private async Task<bool> IsStoredInputAsync(byte[] encoded) =>
        await request.ReadBytesAsync() is { } stored && await Task.Run(() => Fingerprint.OfInput(stored) == Fingerprint.OfInput(encoded));

    private async Task<Interlocking> ReadGraphAsync(ExecutionRecord stored)
    {
        var encoded = await request.ReadBytesAsync() ?? throw new RefusalException(Refusal.NoExecution, $"there is no execution {id}; its graph is no longer stored");
        var (robots, readingMemory) = await intake.ReadStoredAsync(encoded, bytes => Fingerprint.OfBytes(bytes) == stored.Fingerprint
            ? new Interlocking(VersionedJson.Decode<ExecutionRequest>(bytes).Graph)
            : throw new RefusalException(Refusal.BadInput, $"two graphs were started under the key of execution {id} at once; use a new key"));
        readingMemory.Dispose();
        graphMemory?.Dispose();
        graphMemory = intake.Memory.Hold(robots.Bytes);
        return robots;
    }

    private async Task StoreUnstoredAsync()
    {
        if (!leader.HasUnstored)
            return;
        DelayDeactivation(GrainHosting.IdleTime);

        // The callers whose changes these are have been told of the failure, and the next tick tries again.
        await leader.StoreAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
    }

    /// <summary>If this is lost, the board's next round finds out.</summary>
    private async Task PostAsync(ExecutionStatus status)
    {
        services.Logger.ExecutionChanged(id, status.State);
        try
        {
            await Board.Post(VersionedJson.Encode(status));
        }
        catch (Exception exception)
        {
            services.Logger.WillRetryExecution("list", id, exception.Message);
        }
    }
}
