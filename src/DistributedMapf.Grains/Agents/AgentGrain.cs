using System.Diagnostics;
using DistributedMapf.Planning;
using DistributedMapf.Work;
using Orleans.Concurrency;

namespace DistributedMapf.Grains;

/// <summary>
/// One agent. In planning it finds its root path, and in a delivery it takes its turns with the token. In an execution it
/// is its robot's end of the line: it checks reports, answers those that can change nothing by itself, and takes the rest
/// to the execution's ledger. All that it keeps is stored there, so it may be lost or exist twice.
/// </summary>
[Reentrant, GrainType("agent")]
internal sealed class AgentGrain(Workshop workshop, JobTelemetry telemetry) : Grain, IAgentGrain
{
    /// <summary>
    /// How long an answer is repeated. It is less than the shortest silence, so the ledger hears that the robot lives;
    /// and less than the shortest retention, so it cannot outlive its execution.
    /// </summary>
    private static readonly TimeSpan Freshness = TimeSpan.FromMilliseconds(250);

    private IExecutionGrain? execution;
    private (Grant Grant, int? Lookahead, long Asked)? latest;

    // A key beyond an int names no agent, and nor does -1.
    private int Index => this.GetPrimaryKeyLong(out _) is >= 0 and <= int.MaxValue and var key ? (int)key : -1;

    private IExecutionGrain Execution
    {
        get
        {
            this.GetPrimaryKeyLong(out var id);
            return execution ??= GrainFactory.GetGrain<IExecutionGrain>(id ?? "");
        }
    }

    public async Task<int[]?> PlanAlone(StageId stage)
    {
        DeactivateOnIdle();
        var local = await workshop.OpenAsync(stage);
        var agent = Index;
        return await local.RunAsync(_ => ((SolveComputation)local.Computation).PlanAlone(agent));
    }

    public Task<LeaseReply> TakeTurn(StageId stage, byte[] token)
    {
        var local = workshop.Draining ? throw new RefusalException(Refusal.Lost, "the silo is shutting down") : workshop.Find(stage);
        return local.RunAsync(cancellation =>
        {
            var start = Stopwatch.GetTimestamp();
            return new LeaseReply(((ITakesTurns)local.Computation).TakeTurn(token, cancellation), Stopwatch.GetElapsedTime(start));
        });
    }

    public async Task<Grant> Report(RobotReport report)
    {
        Check(report);
        telemetry.Reports.Add(1);
        if (Repeat(report) is { } known)
            return known;
        var asked = Stopwatch.GetTimestamp();
        latest = null;
        var grant = await Execution.Report(Index, report);
        if (!(latest?.Grant.Reached > grant.Reached || latest?.Grant.Cleared > grant.Cleared))
            latest = report.Reached is null ? null : (grant, report.Lookahead, asked);
        return grant;
    }

    public Task<AgentRoute> Route() => Execution.Route(Index);

    private static void Check(RobotReport report)
    {
        try
        {
            ExecutionOptions.CheckLookahead(report.Lookahead, least: 0);
            if (report.Reached < 0)
                throw new InputException($"a route index must be at least 0, not {report.Reached}");
        }
        catch (InputException exception)
        {
            throw new RefusalException(Refusal.BadInput, exception.Message);
        }
    }

    /// <summary>The last answer, if the robot has not moved since and was given all that it asks for.</summary>
    private Grant? Repeat(RobotReport report) =>
        latest is ({ Hold: Hold.None } grant, var lookahead, var asked) && report.Reached <= grant.Reached && grant.Reached < grant.Goal
        && report.Lookahead == lookahead && grant.Answers(report) && Stopwatch.GetElapsedTime(asked) < Freshness
            ? grant
            : null;
}
