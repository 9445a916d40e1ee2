using DistributedMapf.Work;

namespace DistributedMapf.Grains;

/// <summary>
/// One coordinator's attempt at a job: from the request and the last checkpoint to the encoded result.
/// </summary>
internal sealed class JobRun(string id, JobRecords records, JobServices services, Func<Task> countCrash)
    : ICarriedJob, IDisposable
{
    private readonly CancellationTokenSource cancelling = new();
    private readonly CancellationTokenSource pausing = new();
    private readonly Dictionary<JobKind, object> finishedStages = [];
    private JobCheckpoint checkpoint = new();
    private volatile PipelineRunner? pipeline;
    private volatile StageInput? currentInput;

    public string Id => id;

    /// <summary>What a pipeline has finished so far; null until it has a plan.</summary>
    public FinishedStages? SoFar => pipeline?.SoFar;

    public JobCounters Counters { get; } = new(services.Local.SiloAddress);

    public CancellationToken Cancelled => cancelling.Token;

    public CancellationToken Paused => pausing.Token;

    public long BytesOfEarlierStages => checkpoint.Results.Values.Sum(result => (long)result.Length);

    public void Cancel() => cancelling.Cancel();

    public void Pause() => pausing.Cancel();

    /// <summary>The input of a stage, while it is at work.</summary>
    public byte[]? InputOf(StageId stage) => currentInput is { } input && input.Stage == stage ? input.Bytes : null;

    public async Task<byte[]> ComputeAsync(JobKind kind)
    {
        var request = await LoadAsync();
        return VersionedJson.Encode(kind switch
        {
            JobKind.Solve => await CarryAsync<SolveResult>(kind, request),
            JobKind.Graph => await CarryAsync<GraphResult>(kind, request),
            JobKind.Simulate => await CarryAsync<SimulationResult>(kind, request),
            JobKind.Deliver => await CarryAsync<DeliveryResult>(kind, request),
            JobKind.Replan => await CarryAsync<ReplanResult>(kind, request),
            _ => await CreatePipeline(request).RunAsync(),
        });
    }

    /// <summary>
    /// The encoded result of a pipeline that has failed, with the stages that any attempt has finished; null if there
    /// are none.
    /// </summary>
    public async Task<byte[]?> FinishedStagesAsync(JobFaultException fault)
    {
        var runner = pipeline ?? CreatePipeline(await LoadAsync());
        return runner.ResultAfter(fault) is { } result ? VersionedJson.Encode(result) : null;
    }

    /// <summary>The result of a pipeline's stage, if this attempt or an earlier one has finished it.</summary>
    public TResult? FinishedStage<TResult>(JobKind kind)
        where TResult : class
    {
        if (!finishedStages.ContainsKey(kind) && checkpoint.Results.TryGetValue(kind, out var stored))
            finishedStages[kind] = VersionedJson.Decode<TResult>(stored);
        return finishedStages.GetValueOrDefault(kind) as TResult;
    }

    /// <summary>Runs a stage of a pipeline, unless an earlier attempt has finished it.</summary>
    public async Task<TResult> StageAsync<TResult>(JobKind kind, IJobRequest request)
        where TResult : class
    {
        if (FinishedStage<TResult>(kind) is { } known)
            return known;
        var result = await CarryAsync<TResult>(kind, VersionedJson.Encode(request));
        finishedStages[kind] = result;
        if (services.Settings.Durable)
        {
            var results = checkpoint.Results.ToDictionary();
            results[kind] = VersionedJson.Encode(result);
            checkpoint = new() { Results = results };
            await StoreAsync(checkpoint);
        }

        return result;
    }

    /// <summary>Runs a pipeline's last stage, whose result is stored with the job's and needs no checkpoint.</summary>
    public Task<TResult> LastStageAsync<TResult>(JobKind kind, IJobRequest request) =>
        CarryAsync<TResult>(kind, VersionedJson.Encode(request));

    public Task SaveAsync(byte[] state, TimeSpan elapsed) =>
        StoreAsync(checkpoint with { State = state, Elapsed = elapsed });

    public Task CountCrashAsync() => countCrash();

    public void Dispose()
    {
        cancelling.Dispose();
        pausing.Dispose();
    }

    /// <summary>Reads the last checkpoint, and gives the request.</summary>
    private async Task<byte[]> LoadAsync()
    {
        var request = await records.Request.ReadBytesAsync()
            ?? throw new JobFaultException(JobFailure.Error, "the job's request is missing from the store");
        if (await records.Checkpoint.ReadBytesAsync() is { } saved)
            checkpoint = VersionedJson.Decode<JobCheckpoint>(saved);
        return request;
    }

    private PipelineRunner CreatePipeline(byte[] request)
    {
        pipeline = new(VersionedJson.Decode<PipelineRequest>(request), this, services);
        return pipeline;
    }

    /// <summary>
    /// Runs one stage. Every silo can fetch its input for as long as that takes, and is then told to drop it.
    /// </summary>
    private async Task<TResult> CarryAsync<TResult>(JobKind kind, byte[] input)
    {
        var stageId = new StageId(id, kind, Guid.NewGuid()) { Encoding = StageId.EncodingOf(kind) };
        currentInput = new(stageId, input);
        try
        {
            var stage = await services.Stages.OpenAsync(stageId, input);
            return await CoordinateAsync<TResult>(stageId, stage);
        }
        finally
        {
            currentInput = null;
            CloseEverywhere(stageId);
        }
    }

    private async Task<TResult> CoordinateAsync<TResult>(StageId stageId, LocalStage stage)
    {
        using var span = JobTelemetry.Span(stageId.Kind.Name(), id);
        var computation = (IComputation<TResult>)stage.Computation;
        var clock = new StageClock(checkpoint.Elapsed, computation.TimeLimit, services.Time);

        var coordinator = await CreateCoordinatorAsync<TResult>(stageId, stage, clock);
        using var owned = stage.Own(coordinator) as IDisposable;

        // The saved state can be large, and the coordinator now has all of it.
        checkpoint = checkpoint with { State = null };
        await new GrainCarrier(stageId, stage, coordinator, clock, this, services).RunAsync();
        var elapsed = clock.Elapsed;
        return await stage.RunAsync(_ => coordinator.Result(elapsed));
    }

    /// <summary>
    /// Resumes from the checkpoint if there is one. A fresh search may start from its agents' root paths.
    /// </summary>
    private async Task<ICoordinator<TResult>> CreateCoordinatorAsync<TResult>(
        StageId stageId, LocalStage stage, StageClock clock)
    {
        if (checkpoint.State is null)
        {
            var fromRoots = await RootPlanning.TryStartAsync(stageId, stage, clock, this, services);
            if (fromRoots is ICoordinator<TResult> coordinator)
                return coordinator;
        }

        var computation = (IComputation<TResult>)stage.Computation;
        return await stage.RunAsync(_ => computation.CreateCoordinator(checkpoint.State));
    }

    private void CloseEverywhere(StageId stage)
    {
        services.Stages.Close(stage);
        foreach (var silo in WorkerMembership.SilosFor(mostWorkers: null, services))
        {
            if (silo.Equals(services.Local.SiloAddress))
                continue;
            var grain = WorkerGrain.Of(services.Grains, stage.Kind, silo, slot: 0);
            HintedPlacement.OnSilo(silo, () => grain.Close(stage)).Ignore();
        }
    }

    /// <summary>
    /// A checkpoint that cannot be stored is skipped: the job computes on while the store is away or full.
    /// </summary>
    private async Task StoreAsync(JobCheckpoint next)
    {
        try
        {
            var record = VersionedJson.Encode(next);
            await services.Store.RequireRoomAsync(StoreUse.LargeRecord, record.Length);
            await records.Checkpoint.WriteBytesAsync(record);
            Counters.AddCheckpoint();
            services.Telemetry.Checkpointed(record.Length);
        }
        catch (Exception exception)
        {
            services.Logger.WillRetry("store a checkpoint", id, exception.Message);
        }
    }

    private sealed record StageInput(StageId Stage, byte[] Bytes);
}
