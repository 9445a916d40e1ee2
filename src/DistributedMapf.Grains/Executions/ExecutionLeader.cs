using DistributedMapf.Execution;

namespace DistributedMapf.Grains;

/// <summary>
/// Decides the clearances of one execution. Entering one place can decide several pairs, each against a robot on another
/// silo; with one <see cref="Ledger"/> for all robots, that is one change to one record. Calls interleave at their awaits
/// alone, and each decides between two of them. A call that throws <see cref="StoreException"/> may be repeated.
/// </summary>
/// <param name="id">The execution.</param>
/// <param name="record">Its record.</param>
/// <param name="readGraph">Reads the graph that belongs to a record.</param>
/// <param name="services">The silo's parts.</param>
internal sealed class ExecutionLeader(string id, Stored<ExecutionRecord> record, Func<ExecutionRecord, Task<Interlocking>> readGraph, ExecutionServices services)
{
    /// <summary>How long the refusal of an overrun waits for the store, which alone can show that this leader is out of date.</summary>
    public static readonly TimeSpan OverrunPatience = TimeSpan.FromMilliseconds(300);

    /// <summary>Reports that may be overruns, and that neither the store nor the witnesses have. The next ledger judges them first.</summary>
    private readonly HashSet<(int Agent, int Index, int? Epoch)> unsettled = [];
    private Task? loading;
    private Live? loaded;

    /// <summary>Raised when the execution ends with no order: its last robot has arrived, or it is halted.</summary>
    public event Action<ExecutionStatus>? Ended;

    /// <summary>Whether memory holds something that the store does not.</summary>
    public bool HasUnstored => unsettled.Count > 0 || loaded is { Ledger.HasUnstoredChanges: true };

    /// <summary>Takes a robot's report, and clears it as far as is safe.</summary>
    /// <exception cref="RefusalException">The robot has overrun, or there is no such robot.</exception>
    public async Task<Grant> ReportAsync(int agent, RobotReport report)
    {
        var start = services.Time.GetTimestamp();
        var longestWait = report.Wait < RobotReport.LongestWait ? report.Wait : RobotReport.LongestWait;
        while (true)
        {
            if (loaded is not { Ledger.IsSuperseded: false } && report.Reached is { } unjudged)
                unsettled.Add((agent, unjudged, report.Epoch));
            var (ledger, room) = await LoadAsync(agent);
            var wasFinished = ledger.Status.Finished is not null;
            if (report.Reached is { } index && TakeReport(ledger, room, agent, index, report.Epoch))
                throw await RefuseOverrunAsync(ledger, agent, index, report.Epoch);

            var grant = Decide(ledger, room, agent, report.Lookahead ?? ledger.Status.Options.Lookahead);
            var completes = !wasFinished && ledger.Status.Finished is not null;
            var left = longestWait - services.Time.GetElapsedTime(start);
            if (left > TimeSpan.Zero && !grant.Answers(report))
            {
                await room.WaitAsync(agent, grant.WaitsFor, isSignOfLife: report.Reached is not null, left);
                continue;
            }

            var withdrawals = ledger.Withdrawals;
            await ledger.StoreRobotAsync(agent);
            if (completes)
                Ended?.Invoke(ledger.Status);
            if (ledger.Withdrawals != withdrawals)
                continue;
            ledger.Give(agent, grant.Cleared);
            return grant;
        }
    }

    public async Task<RouteSet> RoutesAsync(int agent) => (await LoadAsync(agent)).Ledger.Robots.Routes;

    /// <summary>If the store fails under a ledger that has taken over, this shows what has been given and reported, with a warning.</summary>
    public async Task<ExecutionStatus> StatusAsync()
    {
        while (true)
        {
            var (ledger, room) = await LoadAsync();
            var status = FleetStatus.Of(ledger.Status, ledger.Robots, room);
            var withdrawals = ledger.Withdrawals;
            try
            {
                await ledger.ConfirmAsync();
            }
            catch (StoreException exception) when (ledger is { IsSuperseded: false, HasWritten: true })
            {
                return await UnstoredStatusAsync(ledger, room) with { Warnings = [$"no clearance can grow, because {exception.Message}"] };
            }

            if (ledger.Withdrawals != withdrawals)
                continue;
            foreach (var robot in status.Agents)
                ledger.Give(robot.Index, robot.Cleared);
            return status;
        }
    }

    /// <summary>Puts an unfinished execution into a state, or leaves it as it is for null. It writes in any case.</summary>
    /// <returns>The execution as it is listed.</returns>
    public async Task<ExecutionStatus> OrderAsync(ExecutionState? state)
    {
        var (ledger, room) = await LoadAsync();
        if (state is { } wanted && ledger.Status.Finished is null && ledger.Status.State != wanted)
        {
            ledger.Change(wanted);
            room.WakeAll();
        }

        var status = ledger.Status;
        await ledger.RewriteAsync();
        return status;
    }

    /// <summary>Clears a robot's overrun, unless the order was meant for that of another epoch. It writes in any case.</summary>
    public async Task ClearOverrunAsync(int agent, int? epoch)
    {
        var (ledger, room) = await LoadAsync(agent);
        var isMeant = epoch is null || epoch == ledger.Robots.EpochOf(agent);
        if (isMeant && ledger.Robots.Pardon(agent))
        {
            ledger.Change(agent);
            room.WakeAll();
        }

        await ledger.RewriteAsync();
    }

    /// <summary>Stores what an earlier write could not, so that this does not depend on a robot's calling again.</summary>
    public async Task StoreAsync()
    {
        try
        {
            await (await LoadAsync()).Ledger.StoreAllAsync();
        }
        catch (RefusalException)
        {
            // The execution cannot be loaded, now or later, so there is nothing to judge the reports by.
            unsettled.Clear();
        }
    }

    private static Grant Decide(Ledger ledger, WaitingRoom room, int agent, int lookahead)
    {
        if (ledger.Status.State == ExecutionState.Running && ledger.Robots.Clear(agent, lookahead))
        {
            ledger.Change(agent);
            room.Wake(agent);
        }

        return FleetStatus.GrantOf(ledger.Robots, ledger.Status.State, agent, lookahead);
    }

    /// <summary>An operator acts on the overruns and epochs that the status shows, so they must outlive this silo.</summary>
    private async Task<ExecutionStatus> UnstoredStatusAsync(Ledger ledger, WaitingRoom room)
    {
        var given = ledger.AsGiven();
        var status = FleetStatus.Of(given.Status, ledger.Robots.At(given.Reached, given.Cleared, given.Overruns, given.Histories), room);
        if (given.Histories.Count > 0 && ledger.HasUnstoredChanges)
            await HandOverAsync(ledger);
        return status;
    }

    /// <summary>The next leader must take every clearance in the record for given, so it holds no others.</summary>
    private Task HandOverAsync(Ledger ledger)
    {
        ledger.WithdrawUngiven();
        return services.Witnesses.HandOverAsync(ledger.Snapshot());
    }

    /// <summary>Answers whether the report is an overrun. A clearance counts only once it has been given.</summary>
    private bool TakeReport(Ledger ledger, WaitingRoom room, int agent, int index, int? epoch)
    {
        room.Hear(agent);
        var overran = index > ledger.GivenTo(agent) && !ledger.Robots.WasPardoned(agent, index, epoch);
        if (ledger.Status.State == ExecutionState.Completed)
            return overran;

        // A clearance that is still on its way to the store may lead through the place where this robot now is.
        if (overran && !ledger.Robots.Overruns.ContainsKey(agent))
        {
            ledger.WithdrawUngiven();
            room.WakeAll();
        }

        if (!ledger.Robots.Report(agent, index, epoch))
            return overran;
        ledger.Change(agent);
        room.Wake(agent);
        room.WakeThoseBehind(agent);
        if (overran)
        {
            services.Telemetry.Overruns.Add(1);
            services.Logger.Overran(agent, id, index, ledger.GivenTo(agent));
        }
        else if (ledger.Robots.Arrived == ledger.Status.AgentCount && ledger.Status.Finished is null)
        {
            ledger.Change(ExecutionState.Completed);
        }

        return overran;
    }

    /// <summary>The robot must hear at once. If the store cannot take its overrun, the other silos keep it until the store can.</summary>
    private async Task<RefusalException> RefuseOverrunAsync(Ledger ledger, int agent, int index, int? epoch)
    {
        var cleared = ledger.GivenTo(agent);
        unsettled.Add((agent, index, epoch));
        try
        {
            await ledger.StoreRobotAsync(agent).WaitAsync(OverrunPatience, services.Time);
        }
        catch (Exception exception) when (exception is StoreException or TimeoutException)
        {
            if (!ledger.IsSuperseded)
                await HandOverAsync(ledger);
            if (ledger.IsSuperseded)
                throw new StoreException(exception.Message);
        }

        unsettled.Remove((agent, index, epoch));
        var advice = "stop it, bring it back to that index, and then clear its overrun";
        return new(Refusal.Overrun, $"agent {ledger.Robots.Routes.Names[agent]} reports index {index}, but is cleared only to {cleared}; {advice}");
    }

    /// <summary>A ledger that is not superseded, with which the caller may decide until its next await.</summary>
    private async ValueTask<Live> LoadAsync(int agent = 0)
    {
        while (loaded is not { Ledger.IsSuperseded: false })
        {
            if (loading is not { IsCompleted: false })
                loading = TakeOverAsync();
            await loading;
        }

        var agents = loaded.Ledger.Status.AgentCount;
        return (uint)agent < agents
            ? loaded
            : throw new RefusalException(Refusal.NoExecution, $"execution {id} has no such agent; its agents are 0 to {agents - 1}");
    }

    private async Task TakeOverAsync()
    {
        // The witnesses are asked first, so that they cannot know of a write that came after the read.
        var testimony = await services.Witnesses.AskAsync(id);
        if (await record.ReadAgainAsync() is not { } stored)
        {
            var cause = testimony.SawUnfinished ? "the store has lost it, so stop its robots" : "it was never started, or it has expired";
            throw new RefusalException(Refusal.NoExecution, $"there is no execution {id}; {cause}");
        }

        var before = loaded?.Ledger.Status.Started == stored.Status.Started ? loaded : null;
        var robots = before?.Ledger.Robots ?? await readGraph(stored);
        var now = services.Time.GetUtcNow();
        var given = before is { Ledger.HasWritten: true } ? before.Ledger.AsGiven() : null;
        var start = Reconciliation.Of(stored, testimony, given, now);
        if (before is null)
            services.Logger.ExecutionLoaded(id, start.Status.State);
        if (start.Status.HaltReason != stored.Status.HaltReason)
            services.Logger.Halted(id);
        if (start.Status.HaltReason is not null)
            Ended?.Invoke(start.Status);

        var ledger = new Ledger(robots, stored, start, testimony, record, services);
        var room = before?.Room ?? new(stored.Status.AgentCount, now - stored.Changed, services.Time);
        foreach (var (agent, index, epoch) in unsettled.Where(report => (uint)report.Agent < stored.Status.AgentCount))
        {
            if (index > ledger.GivenTo(agent))
                TakeReport(ledger, room, agent, index, epoch);
        }

        unsettled.Clear();
        room.WakeAll();
        loaded = new(ledger, room);
    }

    private sealed record Live(Ledger Ledger, WaitingRoom Room);
}
