using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace DistributedMapf.Client;

/// <summary>
/// A handle to a stored execution, which tells robots how far they may drive. Thread-safe. A robot is given by its index
/// in the graph. Every call throws <see cref="ExecutionNotFoundException"/> if there is no such execution or robot.
/// </summary>
public sealed class LiveExecution
{
    private readonly ClusterLink link;
    private readonly int? epoch;

    internal LiveExecution(ClusterLink link, string id, int? epoch = null)
    {
        this.link = link;
        this.epoch = epoch;
        Id = id;
    }

    /// <summary>Names the execution in the cluster.</summary>
    public string Id { get; }

    /// <summary>
    /// A handle for one robot's calls that echo the <see cref="Clearance.Epoch"/> which it last heard. Reports with an earlier
    /// epoch than the robot's own free no place and are answered at once, and <see cref="ClearOverrunAsync"/> leaves a later overrun alone.
    /// </summary>
    public LiveExecution WithEpoch(int epoch)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(epoch);
        return new(link, Id, epoch);
    }

    /// <summary>A robot's route, whose indices its reports and clearances give.</summary>
    public async Task<IReadOnlyList<Place>> GetRouteAsync(int agent, CancellationToken cancellation = default) =>
        (await link.CallAsync(grains => grains.GetGrain<IAgentGrain>(agent, Id).Route(), cancellation).ConfigureAwait(false)).ToPlaces();

    /// <summary>Reports a robot's progress, and answers at once how far it may drive. Repeated, late and out-of-order reports do no harm.</summary>
    /// <param name="agent">The robot.</param>
    /// <param name="reached">The route index at which it has fully arrived; 0 at its start.</param>
    /// <param name="lookahead">How many places ahead to clear it this time, where 0 only reports; null for the execution's own.</param>
    /// <param name="cancellation">Ends the call. The report may have been taken all the same.</param>
    /// <exception cref="OverrunException">The index is beyond the robot's clearance.</exception>
    public async Task<Clearance> ReportAsync(int agent, int reached, int? lookahead = null, CancellationToken cancellation = default) =>
        (await AskAsync(agent, new(reached, lookahead, Epoch: epoch), cancellation).ConfigureAwait(false)).ToClearance();

    /// <summary>Reports as <see cref="ReportAsync"/> does, and waits until the robot may drive on, is cleared to its goal, or the execution is cancelled.</summary>
    /// <param name="agent">The robot, which counts as heard from while it waits.</param>
    /// <param name="reached">The route index at which it has fully arrived.</param>
    /// <param name="beyond">The index that the clearance must pass; null for the furthest that the robot has reported.</param>
    /// <param name="cancellation">Ends the wait.</param>
    /// <exception cref="OverrunException">The index is beyond the robot's clearance.</exception>
    public async Task<Clearance> WaitForClearanceAsync(int agent, int reached, int? beyond = null, CancellationToken cancellation = default) =>
        (await AskAsync(agent, new(reached, null, beyond, TimeSpan.MaxValue, epoch), cancellation).ConfigureAwait(false)).ToClearance();

    /// <summary>
    /// A robot's clearance now, and then each time that it grows. It ends once the robot is cleared to its goal or the
    /// execution is cancelled. The robot still reports its progress, without which it is soon silent.
    /// </summary>
    public async IAsyncEnumerable<Clearance> WatchClearancesAsync(int agent, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        Grant? last = null;
        do
        {
            last = await AskAsync(agent, new(null, null, last?.Cleared ?? -1, TimeSpan.MaxValue), cancellation).ConfigureAwait(false);
            yield return last.Value.ToClearance();
        }
        while (!last.Value.IsFinal);
    }

    /// <summary>Each robot's progress, who waits for whom, and who is silent or has overrun.</summary>
    public async Task<ExecutionStatus> GetStatusAsync(CancellationToken cancellation = default) =>
        VersionedJson.Decode<ExecutionStatus>(await link.CallAsync(grains => grains.GetGrain<IExecutionGrain>(Id).Status(), cancellation).ConfigureAwait(false));

    /// <summary>Lets no clearance grow. Robots drive to the ends of those that they have, so this is no emergency stop. A finished execution stays as it is.</summary>
    public Task PauseAsync(CancellationToken cancellation = default) => OrderAsync(ExecutionOrder.Pause, cancellation);

    /// <summary>Lets clearances grow again after a pause.</summary>
    public Task ResumeAsync(CancellationToken cancellation = default) => OrderAsync(ExecutionOrder.Resume, cancellation);

    /// <summary>As <see cref="PauseAsync"/>, but for good. Reports are still taken, so the status shows where each robot stopped.</summary>
    public Task CancelAsync(CancellationToken cancellation = default) => OrderAsync(ExecutionOrder.Cancel, cancellation);

    /// <summary>Vouches that a robot which overran is back at the end of its clearance, so that it and those in its way are cleared as usual.</summary>
    public async Task ClearOverrunAsync(int agent, CancellationToken cancellation = default)
    {
        // With the epoch, a repeat of this call that arrives late cannot clear the robot's next overrun.
        var meant = epoch ?? (await GetStatusAsync(cancellation).ConfigureAwait(false)).Agents.ElementAtOrDefault(agent)?.Epoch;
        await link.TellAsync<IExecutionGrain>(Id, execution => execution.Pardon(agent, meant), cancellation).ConfigureAwait(false);
    }

    /// <summary>A wait of any length is made of short calls.</summary>
    internal async Task<Grant> AskAsync(int agent, RobotReport report, CancellationToken cancellation)
    {
        for (var start = Stopwatch.GetTimestamp(); ;)
        {
            var grant = await link.CallAsync(grains => grains.GetGrain<IAgentGrain>(agent, Id).Report(report with { Wait = Left() }), cancellation).ConfigureAwait(false);
            if (grant.Answers(report) || Left() <= TimeSpan.Zero)
                return grant;

            TimeSpan Left() => report.Wait - Stopwatch.GetElapsedTime(start);
        }
    }

    private Task OrderAsync(ExecutionOrder order, CancellationToken cancellation) => link.TellAsync<IExecutionGrain>(Id, execution => execution.Order(order), cancellation);
}
