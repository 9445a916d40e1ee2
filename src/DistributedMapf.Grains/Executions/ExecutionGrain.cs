using System.Diagnostics;
using DistributedMapf.Execution;
using Microsoft.Extensions.Logging;
using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>
/// Decides the clearances of one execution. Entering one place can decide several pairs, each against a robot on another
/// silo; with one <see cref="Ledger"/> for all robots, that is one change to one record. Calls interleave at their awaits
/// alone, and each decides between two of them.
/// </summary>
[GrainType("execution")]
internal sealed class ExecutionGrain : Grain, IExecutionGrain
{
    private readonly string id;
    private readonly JobSettings settings;
    private readonly JobTelemetry telemetry;
    private readonly ILogger logger;
    private readonly Stored<ExecutionRecord> record;
    private readonly Stored<ExecutionRequest> request;
    private Task<Live>? loading;
    private Live? loaded;

    public ExecutionGrain(IGrainStorage storage, JobSettings settings, JobTelemetry telemetry, ILogger<ExecutionGrain> logger)
    {
        (id, this.settings, this.telemetry, this.logger) = (this.GetPrimaryKeyString(), settings, telemetry, logger);
        (record, request) = (new(storage, this.GetGrainId(), "ledger"), new(storage, this.GetGrainId(), "request"));
    }

    private IExecutionBoardGrain Board => GrainFactory.GetGrain<IExecutionBoardGrain>(0);

    public async Task Start(byte[] request)
    {
        var fingerprint = RequestCheck.Fingerprint(request);
        if (await record.GetAsync() is not { } stored)
        {
            var (graph, options) = await Task.Run(() => RequestCheck.Run(id, request, settings, () => Checked(request)));
            var (agents, now) = (graph.Names.Count, DateTimeOffset.UtcNow);
            var status = new ExecutionStatus { Id = id, State = ExecutionState.Running, Started = now, Options = options, AgentCount = agents };
            if (graph.Routes.VisitCount == agents)
                status = status with { State = ExecutionState.Completed, Finished = now };

            // The board comes first: it drops an entry that has no execution, but would never find an execution that has no entry.
            await Board.Admit(VersionedJson.Encode(status));
            await this.request.WriteBytesAsync(request);
            stored = await record.UpdateAsync(other => other ?? new(status, fingerprint, now, new int[agents], new int[agents]));
        }

        if (stored.Fingerprint != fingerprint)
            throw new RefusalException(Refusal.BadInput, $"this key already belongs to execution {id}, which has another graph or other options; use a new key");
        await LoadAsync();
    }

    public async Task<Grant> Report(int agent, RobotReport report)
    {
        for (var start = Stopwatch.GetTimestamp(); ;)
        {
            var (ledger, room, _) = await LoadAsync(agent);
            var wasRunning = ledger.Status.Finished is null;
            var grant = Decide(ledger, room, agent, report);
            var left = (report.Wait < RobotReport.LongestWait ? report.Wait : RobotReport.LongestWait) - Stopwatch.GetElapsedTime(start);
            var (overran, completed) = (report.Reached > grant.Cleared, wasRunning && ledger.Status.Finished is not null);
            if (!overran && left > TimeSpan.Zero && !grant.Answers(report.Beyond))
            {
                await room.WaitAsync(agent, grant.WaitsFor, isSignOfLife: report.Reached is not null, left);
                continue;
            }

            await ledger.Stored(agent);
            if (completed)
                _ = PostAsync(ledger.Status);
            return overran ? throw OverrunOf(ledger, agent, report.Reached, grant) : grant;
        }
    }

    public async Task<AgentRoute> Route(int agent)
    {
        var routes = (await LoadAsync(agent)).Ledger.Robots.Routes;
        return AgentRoute.Of(Array.ConvertAll(routes.PlacesOf(agent).ToArray(), place => routes.Places[place]));
    }

    public async Task<byte[]> Status()
    {
        var (ledger, room, _) = await LoadAsync();
        var status = FleetStatus.Of(ledger.Status, ledger.Robots, room);
        await ledger.AllStored;
        return await Task.Run(() => VersionedJson.Encode(status));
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
        var (ledger, room, _) = await LoadAsync();
        var changes = ledger.Status.Finished is null && ledger.Status.State != state;
        if (changes)
        {
            ledger.Change(state);
            room.WakeAll();
        }

        await ledger.AllStored;
        if (changes)
            await PostAsync(ledger.Status);
    }

    public async Task Pardon(int agent)
    {
        var (ledger, room, _) = await LoadAsync(agent);
        if (ledger.Robots.Pardon(agent))
        {
            ledger.Change(agent);
            room.WakeAll();
        }

        await ledger.Stored(agent);
    }

    public async Task<byte[]?> Review(DateTimeOffset cutoff)
    {
        if (await record.GetAsync() is { Status: { Finished: null, Options.IdleLimit: { } limit } } idle && DateTimeOffset.UtcNow - idle.Changed > limit)
            await Order(ExecutionOrder.Cancel);
        if (await record.GetAsync() is { Status: var status } && !(status.Finished <= cutoff))
        {
            // The board's calls would keep an execution that nobody follows in memory for ever.
            if (loaded is null || Stopwatch.GetElapsedTime(loaded.Used) > GrainHosting.IdleTime)
                DeactivateOnIdle();
            return VersionedJson.Encode(status);
        }

        await record.DeleteAsync();
        (loading, loaded) = (null, null);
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

    private static RefusalException OverrunOf(Ledger ledger, int agent, int? reported, Grant grant) => new(
        Refusal.Overrun,
        $"agent {ledger.Robots.Routes.Names[agent]} reports index {reported}, but is cleared only to {grant.Cleared}; stop it, bring it back within its clearance, and then clear its overrun");

    private Grant Decide(Ledger ledger, WaitingRoom room, int agent, RobotReport report)
    {
        var (robots, lookahead) = (ledger.Robots, report.Lookahead ?? ledger.Status.Options.Lookahead);
        if (report.Reached is { } reached)
        {
            room.Hear(agent);
            if (ledger.Status.State != ExecutionState.Completed && robots.Report(agent, reached))
                TakeNews(ledger, room, agent, reached);
        }

        if (ledger.Status.State == ExecutionState.Running && robots.Clear(agent, lookahead))
        {
            ledger.Change(agent);
            room.Wake(agent);
        }

        return FleetStatus.GrantOf(robots, ledger.Status.State, agent, lookahead);
    }

    private void TakeNews(Ledger ledger, WaitingRoom room, int agent, int reached)
    {
        ledger.Change(agent);
        room.Wake(agent);
        room.WakeThoseBehind(agent);
        if (reached > ledger.Robots.ClearedTo(agent))
        {
            telemetry.Overruns.Add(1);
            logger.Overran(agent, id, reached, ledger.Robots.ClearedTo(agent));
        }
        else if (ledger.Robots.Arrived == ledger.Status.AgentCount && ledger.Status.Finished is null)
        {
            ledger.Change(ExecutionState.Completed);
        }
    }

    /// <summary>If this is lost, the board's next round finds out.</summary>
    private async Task PostAsync(ExecutionStatus status)
    {
        logger.ExecutionChanged(id, status.State);
        try
        {
            await Board.Post(VersionedJson.Encode(status));
        }
        catch (Exception exception)
        {
            logger.WillRetryExecution("list", id, exception.Message);
        }
    }

    /// <summary>A ledger that is not spoilt, with which the caller may decide until its next await.</summary>
    private async ValueTask<Live> LoadAsync(int agent = 0)
    {
        while (loaded is not { Ledger.IsSpoilt: false })
            await (loading = loading is { IsCompleted: false } ? loading : ReadAsync());
        loaded.Used = Stopwatch.GetTimestamp();
        return (uint)agent < loaded.Ledger.Status.AgentCount
            ? loaded
            : throw new RefusalException(Refusal.NoExecution, $"execution {id} has no such agent; its agents are 0 to {loaded.Ledger.Status.AgentCount - 1}");
    }

    private async Task<Live> ReadAsync()
    {
        var stored = await record.GetAsync() ?? throw Missing();
        var before = loaded?.Fingerprint == stored.Fingerprint ? loaded : null;
        var robots = before?.Ledger.Robots;
        if (robots is null)
        {
            var encoded = await request.ReadBytesAsync() ?? throw Missing();
            if (RequestCheck.Fingerprint(encoded) != stored.Fingerprint)
                throw new RefusalException(Refusal.BadInput, $"two graphs were started under the key of execution {id} at once; use a new key");
            robots = await Task.Run(() => new Interlocking(VersionedJson.Decode<ExecutionRequest>(encoded).Graph));
            logger.ExecutionLoaded(id, stored.Status.State);
        }

        var room = before?.Room ?? new(stored.Status.AgentCount, DateTimeOffset.UtcNow - stored.Changed);
        room.WakeAll();
        return loaded = new(new(robots, stored, record, telemetry), room, stored.Fingerprint);

        RefusalException Missing() => new(Refusal.NoExecution, $"there is no execution {id}; it was never started, or it has expired");
    }

    private sealed record Live(Ledger Ledger, WaitingRoom Room, string Fingerprint)
    {
        public long Used { get; set; }
    }
}
