using System.Runtime.CompilerServices;

namespace DistributedMapf.Client;

/// <summary>
/// A handle to a stored execution, which tells robots how far they may drive. Thread-safe. A robot is given by its
/// index in the graph. Every call throws <see cref="ExecutionNotFoundException"/> if there is no such execution or
/// robot.
/// </summary>
public sealed class LiveExecution
{
    private readonly GrainCaller caller;
    private readonly int? epoch;

    internal LiveExecution(GrainCaller caller, string id, int? epoch = null)
    {
        this.caller = caller;
        this.epoch = epoch;
        Id = id;
    }

    /// <summary>Names the execution in the cluster.</summary>
    public string Id { get; }

    /// <summary>
    /// A handle for one robot's calls that echo the <see cref="Clearance.Epoch"/> which it last heard. Reports with an
    /// earlier epoch than the robot's own free no place and are answered at once, and <see cref="ClearOverrunAsync"/>
    /// leaves a later overrun alone.
    /// </summary>
    public LiveExecution WithEpoch(int epoch)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(epoch);
        return new(caller, Id, epoch);
    }

    /// <summary>A robot's route, whose indices its reports and clearances give.</summary>
    public async Task<IReadOnlyList<Place>> GetRouteAsync(int agent, CancellationToken cancellation = default)
    {
        var route = await caller.CallAsync(grains => grains.GetGrain<IAgentGrain>(agent, Id).Route(), cancellation)
            .ConfigureAwait(false);
        return route.ToPlaces();
    }

    /// <summary>
    /// Reports a robot's progress, and answers at once how far it may drive. Repeated, late and out-of-order reports do
    /// no harm.
    /// </summary>
    /// <param name="agent">The robot.</param>
    /// <param name="reached">The route index at which it has fully arrived; 0 at its start.</param>
    /// <param name="lookahead">
    /// How many places ahead to clear it this time, where 0 only reports; null for the execution's own.
    /// </param>
    /// <param name="cancellation">Ends the call. The report may have been taken all the same.</param>
    /// <exception cref="OverrunException">The index is beyond the robot's clearance.</exception>
    public async Task<Clearance> ReportAsync(
        int agent,
        int reached,
        int? lookahead = null,
        CancellationToken cancellation = default)
    {
        var report = new RobotReport(reached, lookahead, Epoch: epoch);
        var grant = await SendReportAsync(agent, report, cancellation).ConfigureAwait(false);
        return grant.ToClearance();
    }

    /// <summary>
    /// Reports as <see cref="ReportAsync"/> does, and waits until the robot may drive on, is cleared to its goal, or
    /// the execution is cancelled.
    /// </summary>
    /// <param name="agent">The robot, which counts as heard from while it waits.</param>
    /// <param name="reached">The route index at which it has fully arrived.</param>
    /// <param name="beyond">
    /// The index that the clearance must pass; null for the furthest that the robot has reported.
    /// </param>
    /// <param name="cancellation">Ends the wait.</param>
    /// <exception cref="OverrunException">The index is beyond the robot's clearance.</exception>
    public async Task<Clearance> WaitForClearanceAsync(
        int agent,
        int reached,
        int? beyond = null,
        CancellationToken cancellation = default)
    {
        var report = new RobotReport(reached, Beyond: beyond, Wait: TimeSpan.MaxValue, Epoch: epoch);
        var grant = await SendReportAsync(agent, report, cancellation).ConfigureAwait(false);
        return grant.ToClearance();
    }

    /// <summary>
    /// A robot's clearance now, and then each time that it grows. It ends once the robot is cleared to its goal or the
    /// execution is cancelled. The robot still reports its progress, without which it is soon silent.
    /// </summary>
    public async IAsyncEnumerable<Clearance> WatchClearancesAsync(
        int agent,
        [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        // Every clearance passes -1, so the first answer comes at once.
        var cleared = -1;
        while (true)
        {
            var question = new RobotReport(Reached: null, Beyond: cleared, Wait: TimeSpan.MaxValue);
            var grant = await SendReportAsync(agent, question, cancellation).ConfigureAwait(false);
            yield return grant.ToClearance();
            if (grant.IsFinal)
                yield break;
            cleared = grant.Cleared;
        }
    }

    /// <summary>Each robot's progress, who waits for whom, and who is silent or has overrun.</summary>
    public async Task<ExecutionStatus> GetStatusAsync(CancellationToken cancellation = default)
    {
        var status = await caller.CallAsync(grains => grains.GetGrain<IExecutionGrain>(Id).Status(), cancellation)
            .ConfigureAwait(false);
        return VersionedJson.Decode<ExecutionStatus>(status);
    }

    /// <summary>
    /// Lets no clearance grow. Robots drive to the ends of those that they have, so this is no emergency stop. A
    /// finished execution stays as it is.
    /// </summary>
    public Task PauseAsync(CancellationToken cancellation = default) =>
        ChangeStateAsync(ExecutionOrder.Pause, cancellation);

    /// <summary>Lets clearances grow again after a pause.</summary>
    public Task ResumeAsync(CancellationToken cancellation = default) =>
        ChangeStateAsync(ExecutionOrder.Resume, cancellation);

    /// <summary>
    /// As <see cref="PauseAsync"/>, but for good. Reports are still taken, so the status shows where each robot
    /// stopped.
    /// </summary>
    public Task CancelAsync(CancellationToken cancellation = default) =>
        ChangeStateAsync(ExecutionOrder.Cancel, cancellation);

    /// <summary>
    /// Vouches that a robot which overran is back at the end of its clearance, so that it and those in its way are
    /// cleared as usual.
    /// </summary>
    public async Task ClearOverrunAsync(int agent, CancellationToken cancellation = default)
    {
        // With the epoch, a repeat of this call that arrives late cannot clear the robot's next overrun.
        var overrunEpoch = epoch;
        if (overrunEpoch is null)
        {
            var status = await GetStatusAsync(cancellation).ConfigureAwait(false);
            overrunEpoch = status.Agents.ElementAtOrDefault(agent)?.Epoch;
        }

        await caller.TellAsync<IExecutionGrain>(
            Id, execution => execution.ClearOverrun(agent, overrunEpoch), cancellation)
            .ConfigureAwait(false);
    }

    /// <summary>
    /// Sends a report until the grant is the one that it waits for, or its wait is over. A grain holds an answer back
    /// for a few seconds at most, so a long wait is made of several calls.
    /// </summary>
    internal async Task<Grant> SendReportAsync(int agent, RobotReport report, CancellationToken cancellation)
    {
        var start = caller.Time.GetTimestamp();
        while (true)
        {
            var grant = await caller.CallAsync(SendOnce, cancellation).ConfigureAwait(false);
            if (grant.Answers(report) || WaitLeft() <= TimeSpan.Zero)
                return grant;
        }

        Task<Grant> SendOnce(IGrainFactory grains) =>
            grains.GetGrain<IAgentGrain>(agent, Id).Report(report with { Wait = WaitLeft() });

        TimeSpan WaitLeft() => report.Wait - caller.Time.GetElapsedTime(start);
    }

    private Task ChangeStateAsync(ExecutionOrder order, CancellationToken cancellation) =>
        caller.TellAsync<IExecutionGrain>(Id, execution => execution.Order(order), cancellation);
}
