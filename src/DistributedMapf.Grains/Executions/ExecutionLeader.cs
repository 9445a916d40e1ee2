using System.Diagnostics;
using DistributedMapf.Execution;

namespace DistributedMapf.Grains;

/// <summary>
/// Decides the clearances of one execution. Entering one place can decide several pairs, each against a robot on
/// another silo; with one <see cref="Ledger"/> for all robots, that is one change to one record.
/// <para>
/// A clearance is first <i>decided</i> in memory, then <i>stored</i>, and then <i>given</i>, which means that an answer
/// shows it. Invariant: a clearance is given only after it is stored, and only if no overrun has withdrawn it in
/// between. One that has been given is never withdrawn.
/// </para>
/// <para>
/// All calls run on one scheduler and interleave only at their awaits, so a decision that contains no await is atomic.
/// A call that throws <see cref="StoreException"/> may be repeated.
/// </para>
/// </summary>
/// <param name="id">The execution.</param>
/// <param name="record">Its record.</param>
/// <param name="readGraph">Reads the graph that belongs to a record.</param>
/// <param name="services">The silo's parts.</param>
internal sealed class ExecutionLeader(
    string id,
    Stored<ExecutionRecord> record,
    Func<ExecutionRecord, Task<Interlocking>> readGraph,
    ExecutionServices services)
{
    /// <summary>
    /// How long the refusal of an overrun waits for its write. It waits at all because only the store can show that
    /// this leader has been replaced.
    /// </summary>
    public static readonly TimeSpan OverrunWriteTimeout = TimeSpan.FromMilliseconds(300);

    /// <summary>
    /// Reports that may be overruns, and that neither the store nor the witnesses have yet. The next ledger checks
    /// them before it decides anything.
    /// </summary>
    private readonly HashSet<ReportedIndex> possibleOverruns = [];
    private Task? loading;
    private LoadedExecution? loaded;

    /// <summary>Raised when the execution ends by itself: its last robot has arrived, or it is halted.</summary>
    public event Action<ExecutionStatus>? Ended;

    /// <summary>Whether memory holds something that the store does not.</summary>
    public bool HasUnstored => possibleOverruns.Count > 0 || loaded is { Ledger.HasUnstoredChanges: true };

    /// <summary>Takes a robot's report, and clears it as far as is safe.</summary>
    /// <exception cref="RefusalException">The robot has overrun, or there is no such robot.</exception>
    public async Task<Grant> ReportAsync(int agent, RobotReport report)
    {
        var start = services.Time.GetTimestamp();
        var longestWait = report.Wait < RobotReport.LongestWait ? report.Wait : RobotReport.LongestWait;
        ReportedIndex? reported = report.Reached is { } index ? new(agent, index, report.Epoch) : null;
        var hasWaitedEnough = false;
        while (true)
        {
            // Loading can fail, and an overrun must not be forgotten if it does.
            var mustLoad = loaded is not { Ledger.IsSuperseded: false };
            if (mustLoad && reported is not null)
                possibleOverruns.Add(reported.Value);

            var (ledger, connections) = await LoadAsync(agent);
            var wasFinished = ledger.Status.Finished is not null;
            var isOverrun = reported is not null && TakeReport(ledger, connections, reported.Value);
            if (isOverrun)
                throw await RefuseOverrunAsync(ledger, reported.GetValueOrDefault());

            var grant = Decide(ledger, connections, agent, report.Lookahead ?? ledger.Status.Options.Lookahead);
            var completesExecution = !wasFinished && ledger.Status.Finished is not null;
            var waitLeft = longestWait - services.Time.GetElapsedTime(start);
            var mayWait = !hasWaitedEnough && waitLeft > TimeSpan.Zero;
            if (mayWait && !grant.Answers(report))
            {
                var isSignOfLife = reported is not null;
                var wasWoken = await connections.WaitAsync(agent, grant.WaitsFor, isSignOfLife, waitLeft);
                hasWaitedEnough = !wasWoken;
                continue;
            }

            var withdrawalsBefore = ledger.Withdrawals;
            await ledger.StoreRobotAsync(agent);
            if (completesExecution)
                Ended?.Invoke(ledger.Status);

            // An overrun during the write may have withdrawn this clearance, which must then be decided again.
            if (ledger.Withdrawals != withdrawalsBefore)
                continue;
            ledger.Give(agent, grant.Cleared);
            return grant;
        }
    }

    public async Task<RouteSet> RoutesAsync(int agent) => (await LoadAsync(agent)).Ledger.Robots.Routes;

    /// <summary>
    /// The state of every robot. If the store fails after this leader's ledger has taken over, the status shows what
    /// has been given and reported, with a warning.
    /// </summary>
    public async Task<ExecutionStatus> StatusAsync()
    {
        while (true)
        {
            var (ledger, connections) = await LoadAsync();
            var status = FleetStatus.Of(ledger.Status, ledger.Robots, connections);
            var withdrawalsBefore = ledger.Withdrawals;
            try
            {
                await ledger.ConfirmAsync();
            }
            catch (StoreException exception) when (ledger is { IsSuperseded: false, HasWritten: true })
            {
                var unstored = await UnstoredStatusAsync(ledger, connections);
                return unstored with { Warnings = [$"no clearance can grow, because {exception.Message}"] };
            }

            if (ledger.Withdrawals != withdrawalsBefore)
                continue;

            // A status shows every robot's clearance, and so gives them all.
            foreach (var robot in status.Agents)
                ledger.Give(robot.Index, robot.Cleared);
            return status;
        }
    }

    /// <summary>Puts an unfinished execution into a state, or for null leaves it as it is. It always writes.</summary>
    /// <returns>The execution as it is listed.</returns>
    public async Task<ExecutionStatus> SetStateAsync(ExecutionState? state)
    {
        var (ledger, connections) = await LoadAsync();
        if (state is { } wanted && ledger.Status.Finished is null && ledger.Status.State != wanted)
        {
            ledger.SetState(wanted);
            connections.WakeAll();
        }

        var status = ledger.Status;
        await ledger.RewriteAsync();
        return status;
    }

    /// <summary>
    /// Clears a robot's overrun, unless the caller names another epoch than its own. It always writes.
    /// </summary>
    public async Task ClearOverrunAsync(int agent, int? epoch)
    {
        var (ledger, connections) = await LoadAsync(agent);
        var isForThisEpoch = epoch is null || epoch == ledger.Robots.EpochOf(agent);
        if (isForThisEpoch && ledger.Robots.ClearOverrun(agent))
        {
            ledger.MarkChanged(agent);
            connections.WakeAll();
        }

        await ledger.RewriteAsync();
    }

    /// <summary>
    /// Stores what an earlier write could not, so that this does not depend on a robot's calling again.
    /// </summary>
    public async Task StoreAsync()
    {
        try
        {
            var (ledger, _) = await LoadAsync();
            await ledger.StoreAllAsync();
        }
        catch (RefusalException)
        {
            // The execution cannot be loaded, now or later, so there is nothing to check the reports against.
            possibleOverruns.Clear();
        }
    }

    private static Grant Decide(Ledger ledger, RobotConnections connections, int agent, int lookahead)
    {
        if (ledger.Status.State == ExecutionState.Running && ledger.Robots.ExtendClearance(agent, lookahead))
        {
            ledger.MarkChanged(agent);
            connections.Wake(agent);
        }

        return FleetStatus.GrantOf(ledger.Robots, ledger.Status.State, agent, lookahead);
    }

    /// <summary>
    /// The status while the store fails. An operator acts on the overruns and epochs that it shows, so they are
    /// handed to the witnesses first, where they outlive this silo.
    /// </summary>
    private async Task<ExecutionStatus> UnstoredStatusAsync(Ledger ledger, RobotConnections connections)
    {
        var given = ledger.AsGiven();
        var robots = ledger.Robots.WithState(given.Reached, given.Cleared, given.Overruns, given.Histories);
        var status = FleetStatus.Of(given.Status, robots, connections);
        var hasHadOverruns = given.Histories.Count > 0;
        if (hasHadOverruns && ledger.HasUnstoredChanges)
            await HandOverAsync(ledger);
        return status;
    }

    /// <summary>
    /// Hands the state in memory to the witnesses. The next leader has to treat every clearance in it as given, so
    /// those that were not are withdrawn first.
    /// </summary>
    private Task HandOverAsync(Ledger ledger)
    {
        ledger.WithdrawUngiven();
        return services.Witnesses.HandOverAsync(ledger.Snapshot());
    }

    /// <summary>Records a report, and answers whether it is an overrun: beyond the clearance that was given.</summary>
    private bool TakeReport(Ledger ledger, RobotConnections connections, ReportedIndex report)
    {
        var (agent, index, epoch) = report;
        connections.MarkHeard(agent);
        var isOverrun = index > ledger.GivenTo(agent) && !ledger.Robots.PredatesClearedOverrun(agent, index, epoch);
        if (ledger.Status.State == ExecutionState.Completed)
            return isOverrun;

        // A clearance that is still on its way to the store may lead through the place where this robot now is.
        var isNewOverrun = isOverrun && !ledger.Robots.Overruns.ContainsKey(agent);
        if (isNewOverrun)
        {
            ledger.WithdrawUngiven();
            connections.WakeAll();
        }

        var isNews = ledger.Robots.Report(agent, index, epoch);
        if (!isNews)
            return isOverrun;
        ledger.MarkChanged(agent);
        connections.Wake(agent);
        connections.WakeThoseWaitingFor(agent);
        if (isOverrun)
        {
            services.Telemetry.Overruns.Add(1);
            services.Logger.Overran(agent, id, index, ledger.GivenTo(agent));
        }
        else if (ledger.Robots.Arrived == ledger.Status.AgentCount && ledger.Status.Finished is null)
        {
            ledger.SetState(ExecutionState.Completed);
        }

        return isOverrun;
    }

    /// <summary>
    /// Makes an overrun outlive this silo, and gives the refusal to answer it with. The robot must hear at once, so if
    /// the store is slow or away, the witnesses keep the overrun until the store can take it.
    /// </summary>
    private async Task<RefusalException> RefuseOverrunAsync(Ledger ledger, ReportedIndex report)
    {
        var cleared = ledger.GivenTo(report.Agent);
        possibleOverruns.Add(report);
        try
        {
            await ledger.StoreRobotAsync(report.Agent).WaitAsync(OverrunWriteTimeout, services.Time);
        }
        catch (Exception exception) when (exception is StoreException or TimeoutException)
        {
            if (!ledger.IsSuperseded)
                await HandOverAsync(ledger);

            // This can also have turned out during the hand-over. Another leader may have cleared the robot further.
            if (ledger.IsSuperseded)
                throw new StoreException(exception.Message);
        }

        possibleOverruns.Remove(report);
        var name = ledger.Robots.Routes.Names[report.Agent];
        var cause = $"agent {name} reports index {report.Index}, but is cleared only to {cleared}";
        return new(Refusal.Overrun, $"{cause}; stop it, bring it back to that index, and then clear its overrun");
    }

    /// <summary>Gives a ledger that is not superseded, with which the caller may decide until its next await.</summary>
    /// <exception cref="RefusalException">There is no such execution, or it has no such agent.</exception>
    private async ValueTask<LoadedExecution> LoadAsync(int agent = 0)
    {
        while (loaded is not { Ledger.IsSuperseded: false })
        {
            // Calls that arrive during a takeover share it.
            if (loading is null || loading.IsCompleted)
                loading = TakeOverAsync();
            await loading;
        }

        var agents = loaded.Ledger.Status.AgentCount;
        if (agent >= 0 && agent < agents)
            return loaded;
        var cause = $"execution {id} has no such agent; its agents are 0 to {agents - 1}";
        throw new RefusalException(Refusal.NoExecution, cause);
    }

    /// <summary>Starts a new ledger from the stored record, reconciled with what the silos remember.</summary>
    private async Task TakeOverAsync()
    {
        // The witnesses are asked first. If they knew of a write that came after the read, it would look like a
        // rollback.
        var witnessed = await services.Witnesses.AskAsync(id);
        if (await record.ReadAgainAsync() is not { } stored)
        {
            var cause = witnessed.SawUnfinished
                ? "the store has lost it, so stop its robots"
                : "it was never started, or it has expired";
            throw new RefusalException(Refusal.NoExecution, $"there is no execution {id}; {cause}");
        }

        var hasLedThisRun = loaded?.Ledger.Status.Started == stored.Status.Started;
        var previous = hasLedThisRun ? loaded : null;
        var robots = previous?.Ledger.Robots ?? await readGraph(stored);
        var now = services.Time.GetUtcNow();
        var given = previous is { Ledger.HasWritten: true } ? previous.Ledger.AsGiven() : null;
        var start = Reconciliation.Of(stored, witnessed, given, now);
        if (previous is null)
            services.Logger.ExecutionLoaded(id, start.Status.State);
        if (start.Status.HaltReason != stored.Status.HaltReason)
            services.Logger.Halted(id);
        if (start.Status.HaltReason is not null)
            Ended?.Invoke(start.Status);

        var ledger = new Ledger(robots, stored, start, witnessed, record, services);
        var connections = previous?.Connections ?? new(stored.Status.AgentCount, now - stored.Changed, services.Time);
        TakePossibleOverruns(ledger, connections);
        connections.WakeAll();
        Debug.Assert(loaded is not { Ledger.IsSuperseded: false }, "A leader replaces only a superseded ledger.");
        loaded = new(ledger, connections);
    }

    private void TakePossibleOverruns(Ledger ledger, RobotConnections connections)
    {
        foreach (var report in possibleOverruns)
        {
            var isOfAnAgent = report.Agent >= 0 && report.Agent < ledger.Status.AgentCount;
            if (isOfAnAgent && report.Index > ledger.GivenTo(report.Agent))
                TakeReport(ledger, connections, report);
        }

        possibleOverruns.Clear();
    }

    /// <summary>The index of its route that a robot says it has reached, and the epoch that it names, if any.</summary>
    private readonly record struct ReportedIndex(int Agent, int Index, int? Epoch);

    private sealed record LoadedExecution(Ledger Ledger, RobotConnections Connections);
}
