using System.Diagnostics;
using System.Threading.Channels;
using DistributedMapf.Work;

namespace DistributedMapf.Grains;

/// <summary>What a carrier needs of the job that it works for.</summary>
internal interface ICarriedJob
{
    WorkTally Tally { get; }

    /// <summary>The user wants the best result so far.</summary>
    CancellationToken Cancelled { get; }

    /// <summary>The job is to go on elsewhere or later, from a checkpoint.</summary>
    CancellationToken Paused { get; }

    /// <summary>Stores a checkpoint if it can; never throws.</summary>
    Task SaveAsync(byte[] state, TimeSpan elapsed);

    /// <summary>Counts a silo that died while it held work. Throws if the job is not to go on.</summary>
    Task CountCrashAsync();
}

/// <summary>
/// Runs any coordinator against worker grains, as <see cref="ThreadCarrier"/> runs it against threads. One loop owns the
/// coordinator; replies, failures and ticks reach it through an inbox. A lease costs one call and nothing else.
/// </summary>
internal sealed class GrainCarrier
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>Checkpoints are spaced so that making them takes at most one part in this many of the coordinator's time.</summary>
    private const int CheckpointSpacing = 30;

    private readonly Channel<Action> inbox = Channel.CreateUnbounded<Action>(new() { SingleReader = true });
    private readonly StageId id;
    private readonly LocalStage stage;
    private readonly ICoordinator coordinator;
    private readonly StageClock clock;
    private readonly ICarriedJob job;
    private readonly SiloServices services;
    private readonly Crew crew;
    private Task saving = Task.CompletedTask;
    private TimeSpan nextCheckpoint;
    private bool crashed;

    public GrainCarrier(StageId id, LocalStage stage, ICoordinator coordinator, StageClock clock, int? mostWorkers, ICarriedJob job, SiloServices services)
    {
        (this.id, this.stage, this.coordinator, this.clock, this.job, this.services) = (id, stage, coordinator, clock, job, services);
        crew = new(id, coordinator, mostWorkers, services, Post);
        nextCheckpoint = clock.Elapsed + TimeSpan.FromSeconds(services.Settings.CheckpointSeconds);
    }

    /// <summary>Runs until the coordinator is finished. A time limit or cancellation finishes it with the best result so far.</summary>
    /// <exception cref="OperationCanceledException">The job was paused, and a checkpoint has been made.</exception>
    /// <exception cref="JobFaultException">The computation failed.</exception>
    public async Task RunAsync()
    {
        await using var ticks = new Timer(_ => Post(Tick), null, TimeSpan.Zero, TickInterval);
        try
        {
            while (!coordinator.IsFinished)
            {
                Handle(await inbox.Reader.ReadAsync(job.Paused));
                if (crashed)
                {
                    crashed = false;
                    await job.CountCrashAsync();
                }
            }
        }
        catch (OperationCanceledException) when (job.Paused.IsCancellationRequested && services.Settings.Durable)
        {
            await saving;
            saving = job.SaveAsync(coordinator.Save(), clock.Elapsed);

            // Orleans deactivates the grains whose addresses a dead silo kept, so a worker's death may be what pauses the job.
            if (crew.HasUncountedCrash())
                await job.CountCrashAsync();
            throw;
        }
        finally
        {
            inbox.Writer.Complete();
            await saving;
        }

        job.Tally.Progress = coordinator.Progress;
    }

    private void Post(Action action) => inbox.Writer.TryWrite(action);

    private void Handle(Action action)
    {
        var (start, allocated) = (Stopwatch.GetTimestamp(), GC.GetAllocatedBytesForCurrentThread());
        try
        {
            action();
            if (!coordinator.IsFinished && (job.Cancelled.IsCancellationRequested || clock.IsUp))
                coordinator.Stop(job.Cancelled.IsCancellationRequested ? StopReason.Cancelled : StopReason.TimeLimit);
            Dispatch();
        }
        catch (Exception exception)
        {
            throw stage.Blame(exception);
        }

        stage.Share.Charge(GC.GetAllocatedBytesForCurrentThread() - allocated);
        job.Tally.AddCoordinatorTime(Stopwatch.GetElapsedTime(start));
    }

    private void Dispatch()
    {
        foreach (var seat in crew.Seats)
        {
            if (!seat.Busy && !coordinator.IsFinished && coordinator.Next(seat.Id) is { } lease)
            {
                seat.Busy = true;
                _ = CarryAsync(seat, seat.Turns++, lease);
            }
        }
    }

    private async Task CarryAsync(Seat seat, int turn, Lease lease)
    {
        try
        {
            LeaseReply? reply;
            do
                reply = await HintedPlacement.OnSilo(seat.Silo, () => lease.Agent is { } agent ? TakeTurnAsync(seat, agent, lease) : seat.Grain.Run(id, seat.Id, turn, lease.Request));
            while (reply is null && !inbox.Reader.Completion.IsCompleted);
            if (reply is not null)
                Post(() => Merge(seat, lease, reply));
        }
        catch (JobFaultException fault)
        {
            Post(() => throw fault);
        }
        catch (Exception exception)
        {
            Post(() => crew.Lose(seat, exception));
        }
    }

    /// <summary>The silo is part of the agent's key, so that the agent is where its seat is, and a failed call is held against the right silo.</summary>
    private async Task<LeaseReply?> TakeTurnAsync(Seat seat, int agent, Lease lease) =>
        await services.Grains.GetGrain<IAgentGrain>(agent, $"{id.Attempt:N}@{seat.Silo.ToParsableString()}").TakeTurn(id, lease.Request);

    private void Merge(Seat seat, Lease lease, LeaseReply reply)
    {
        seat.Busy = false;
        coordinator.Merge(seat.Id, lease.Number, reply.Reply);
        var bytes = lease.Request.Length + reply.Reply.Length;
        job.Tally.AddLease(seat.Silo, bytes, reply.Spent);
        services.Telemetry.Merged(bytes, reply.Spent);
    }

    private void Tick()
    {
        if (stage.Fault is { } fault)
            throw fault;
        crashed |= crew.Review();
        job.Tally.Progress = coordinator.Progress;
        if (!services.Settings.Durable || clock.Elapsed < nextCheckpoint || !saving.IsCompleted)
            return;
        var start = clock.Elapsed;
        var state = coordinator.Save();
        saving = Task.Run(() => job.SaveAsync(state, start));
        nextCheckpoint = clock.Elapsed + TimeSpan.FromSeconds(Math.Max(services.Settings.CheckpointSeconds, CheckpointSpacing * (clock.Elapsed - start).TotalSeconds));
    }
}

/// <summary>A stage's running time, earlier attempts included, against its limit. Time in the queue or between attempts does not count.</summary>
internal sealed class StageClock(TimeSpan before, TimeSpan? limit)
{
    private readonly long start = Stopwatch.GetTimestamp();

    public TimeSpan Elapsed => before + Stopwatch.GetElapsedTime(start);

    public bool IsUp => Elapsed >= limit;
}
