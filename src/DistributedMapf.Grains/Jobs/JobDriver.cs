namespace DistributedMapf.Grains;

/// <summary>
/// Takes a stored job through one attempt, and records how it ends. If the cluster rather than the job is at fault,
/// the attempt just stops: the board wakes the job again, and it resumes from its checkpoint.
/// </summary>
internal sealed class JobDriver : IDisposable
{
    /// <summary>
    /// Reading a pipeline's finished stages may be what kills silos, so it is tried for only this many crashes past the
    /// limit.
    /// </summary>
    private const int ExtraCrashesForPartialResult = 2;

    private readonly string id;
    private readonly JobRecords records;
    private readonly JobServices services;
    private readonly ResultWriter writer;

    public JobDriver(string id, JobRecords records, JobServices services)
    {
        this.id = id;
        this.records = records;
        this.services = services;
        Run = new(id, records, services, CountWorkerCrashAsync);
        writer = new(id, Run, services);
    }

    public JobRun Run { get; }

    public string? Warning => writer.Warning;

    private bool IsHandingOver => Run.Paused.IsCancellationRequested || services.Drain.IsDraining;

    /// <summary>Never throws.</summary>
    public async Task DriveAsync(JobStatus job)
    {
        using var span = JobTelemetry.Span("job", id);
        services.Logger.JobStarted(id, job.Kind, job.Crashes);
        services.Telemetry.Running.Add(1);
        try
        {
            await EndAsync(await ComputeAsync(job));
        }
        catch (Exception exception)
        {
            if (exception is not OperationCanceledException)
                services.Logger.WillRetry("go on", id, exception.Message);

            // A failed call counts as a crash, so that a job whose calls keep failing is given up in the end. Only the
            // store is waited for without limit.
            await ReleaseAsync(crashed: exception is not StoreException && !IsHandingOver);
        }
        finally
        {
            services.Telemetry.Running.Add(-1);
        }
    }

    public void Dispose() => Run.Dispose();

    /// <summary>Runs the job and stores its result, if it has one.</summary>
    private async Task<Outcome> ComputeAsync(JobStatus job)
    {
        try
        {
            var (result, fault) = await ComputeResultAsync(job);
            var state = Run.Cancelled.IsCancellationRequested ? JobState.Cancelled : JobState.Completed;
            await writer.WriteAsync(records.ResultOf(records.Self), result);
            return new(state, result.Length, fault);
        }
        catch (Exception exception) when (IsFaultOfTheJob(exception))
        {
            var fault = JobFaultException.Of(exception);
            services.Logger.JobFailed(id, fault.Message);
            return new(JobState.Failed, ResultBytes: null, fault);
        }
    }

    /// <summary>
    /// A pipeline that fails after its first stage still has a result, which holds the stages that it finished.
    /// </summary>
    private async Task<(byte[] Result, JobFaultException? Fault)> ComputeResultAsync(JobStatus job)
    {
        var mayHavePartialResult = job.Kind == JobKind.Pipeline
            && job.Crashes <= services.Settings.MaxCrashes + ExtraCrashesForPartialResult;
        try
        {
            CheckCrashes(job);
            return (await Run.ComputeAsync(job.Kind), null);
        }
        catch (Exception exception) when (mayHavePartialResult && IsFaultOfTheJob(exception))
        {
            var fault = JobFaultException.Of(exception);
            var result = await Run.FinishedStagesAsync(fault) ?? throw fault;
            services.Logger.StageFailed(id, fault.Message);
            return (result, fault);
        }
    }

    private bool IsFaultOfTheJob(Exception exception)
    {
        var isFaultOfTheCluster = exception
            is OrleansException or TimeoutException or StoreException or RefusalException { Refusal: Refusal.Lost };
        return !isFaultOfTheCluster && !IsHandingOver;
    }

    /// <summary>
    /// Marks the job finished. If another coordinator has taken it over, this one's result is dropped.
    /// </summary>
    private async Task EndAsync(Outcome outcome)
    {
        await writer.PersistAsync(() =>
            records.ChangeIfHeldAsync(stored => stored with { Status = Finished(stored.Status, outcome) }));
        if (records.Job.Value is not { } job || job.Holder != records.Self)
        {
            await records.ResultOf(records.Self).DeleteAsync();
            return;
        }

        services.Logger.JobEnded(id, job.Status.State);
        services.Telemetry.Ended(job.Status, services.Time.GetUtcNow());
    }

    private JobStatus Finished(JobStatus status, Outcome outcome) => status with
    {
        State = outcome.State,
        ResultBytes = outcome.ResultBytes,
        Failure = outcome.Fault?.Failure,
        Error = outcome.Fault?.Message,
        Finished = services.Time.GetUtcNow(),
        Progress = Run.Counters.Progress,
        Work = Run.Counters.Work,
    };

    private async Task ReleaseAsync(bool crashed)
    {
        try
        {
            await records.ChangeIfHeldAsync(job => (crashed ? job.WithCrash() : job).Released());
        }
        catch (Exception exception)
        {
            services.Logger.WillRetry("hand over", id, exception.Message);
        }
    }

    private async Task CountWorkerCrashAsync()
    {
        services.Telemetry.Crashed();
        try
        {
            var job = await records.ChangeIfHeldAsync(job => job.WithCrash());
            CheckCrashes(job.Status);
            if (job.Status.Crashes < JobQueue.SuspectCrashes)
                return;

            // Only one suspect runs at a time, so this job may have lost its turn.
            var mayRun = await services.Grains.GetGrain<IJobBoardGrain>(0).Post(VersionedJson.Encode(job.Status));
            if (!mayRun)
                Run.Pause();
        }
        catch (Exception exception) when (exception is not JobFaultException)
        {
            services.Logger.WillRetry("count a crash", id, exception.Message);
        }
    }

    private void CheckCrashes(JobStatus job)
    {
        if (job.Crashes > services.Settings.MaxCrashes)
        {
            throw new JobFaultException(
                JobFailure.Crashes,
                $"{Prose.Count(job.Crashes, "silo")} died while running this job, so it is not tried again");
        }
    }

    /// <summary>How a job has ended. A pipeline can have both a result and a fault.</summary>
    private sealed record Outcome(JobState State, long? ResultBytes, JobFaultException? Fault);
}
