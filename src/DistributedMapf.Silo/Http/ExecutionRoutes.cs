using System.ComponentModel;
using DistributedMapf.Client;
using DistributedMapf.Contracts;
using DistributedMapf.Formats;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;

namespace DistributedMapf.Silo;

internal static class ExecutionRoutes
{
    public static void MapExecutions(this RouteGroupBuilder executions)
    {
        executions.MapPost("", StartAsync).Takes<ExecutionGraph>().AsSubmission()
            .Named("startExecution", "Starts to lead robots along a strict graph.");
        executions.MapGet("", ListAsync)
            .Named("listExecutions", "The executions, latest first, without their robots.");
        executions.MapGet("/{id}", GetAsync)
            .Named("getExecution", "Each robot's progress, who waits for whom, and who is silent or has overrun.");
        executions.MapDelete("/{id}", CancelAsync)
            .Named("cancelExecution", "Lets no clearance grow again.");
        executions.MapPost("/{id}/pause", PauseAsync)
            .Named("pauseExecution", "Lets no clearance grow for now. This is no emergency stop.");
        executions.MapPost("/{id}/resume", ResumeAsync)
            .Named("resumeExecution", "Lets clearances grow again after a pause.");

        var agent = executions.MapGroup("/{id}/agents/{index}");
        agent.MapGet("/route", GetRouteAsync)
            .Named("getRoute", "A robot's route.");
        agent.MapPost("/progress", ReportAsync).Takes<ProgressReport>()
            .Named(
                "reportProgress",
                "Takes a robot's report, and answers how far it may drive; 409 if it has overrun.");
        agent.MapGet("/clearances", WatchAsync).Produces<Clearance>(contentType: EventStream.ContentType)
            .Named("watchClearances", "Streams a robot's clearance each time that it grows.");
        agent.MapDelete("/overrun", ClearOverrunAsync)
            .Named("clearOverrun", "Vouches that a robot which overran is back at the end of its clearance.");
    }

    private static async Task<Created<ExecutionStatus>> StartAsync(
        HttpContext context,
        MapfClient client,
        SubmissionReader submissions,
        [FromHeader(Name = JobRoutes.KeyHeader), Description(JobRoutes.KeyDescription)] string? key,
        [Description("How many places beyond its last report a robot is cleared; 3 by default.")] int? lookahead,
        [Description("How long a robot may go without a report before it is called silent; 10 by default.")]
        double? silenceSeconds,
        [Description("Cancel the execution once nothing has changed for this long; never by default.")]
        double? idleLimitSeconds)
    {
        var defaults = new ExecutionOptions();
        var options = new ExecutionOptions
        {
            Lookahead = lookahead ?? defaults.Lookahead,
            Silence = silenceSeconds is { } silence ? HttpJson.Seconds(silence) : defaults.Silence,
            IdleLimit = idleLimitSeconds is { } idle ? HttpJson.Seconds(idle) : defaults.IdleLimit,
        };
        IReadOnlyList<string> graphWarnings = [];
        var execution = await submissions.SubmitAsync(
            context, Encode, request => client.StartExecutionAsync(request, key, context.RequestAborted));
        var status = await execution.GetStatusAsync(context.RequestAborted);
        status = status with { Warnings = [.. graphWarnings, .. status.Warnings] };
        return TypedResults.Created($"/v1/executions/{execution.Id}", status);

        byte[] Encode(byte[] body)
        {
            var graph = GraphJson.Read(new(JsonBody.FileName, body));
            graphWarnings = graph.Warnings;
            return MapfClient.Encode(new ExecutionRequest(graph, options));
        }
    }

    private static async Task<ExecutionList> ListAsync(MapfClient client, CancellationToken cancellation) =>
        new(await client.ListExecutionsAsync(cancellation));

    private static Task<ExecutionStatus> GetAsync(MapfClient client, string id, CancellationToken cancellation) =>
        client.GetExecution(id).GetStatusAsync(cancellation);

    private static async Task<ExecutionStatus> CancelAsync(MapfClient client, string id, CancellationToken cancellation)
    {
        await client.GetExecution(id).CancelAsync(cancellation);
        return await GetAsync(client, id, cancellation);
    }

    private static async Task<ExecutionStatus> PauseAsync(MapfClient client, string id, CancellationToken cancellation)
    {
        await client.GetExecution(id).PauseAsync(cancellation);
        return await GetAsync(client, id, cancellation);
    }

    private static async Task<ExecutionStatus> ResumeAsync(MapfClient client, string id, CancellationToken cancellation)
    {
        await client.GetExecution(id).ResumeAsync(cancellation);
        return await GetAsync(client, id, cancellation);
    }

    private static async Task<RobotRoute> GetRouteAsync(
        MapfClient client,
        string id,
        int index,
        CancellationToken cancellation) =>
        new(await client.GetExecution(id).GetRouteAsync(index, cancellation));

    private static async Task<Clearance> ReportAsync(HttpContext context, MapfClient client, string id, int index)
    {
        var body = await RequestBodyReader.ReadSmallAsync(context);
        var sent = JsonBody.Parse<ProgressReport>(body, HttpJson.Lenient);
        foreach (var field in JsonBody.UnknownFields<ProgressReport>(body))
        {
            WarningHeader.AddSkipped(
                context, "field", field, "a report takes reached, lookahead, wait, beyond and epoch");
        }

        var report = new RobotReport(
            sent.Reached,
            sent.Lookahead,
            sent.Beyond,
            LongPolling.WaitOf(sent.Wait),
            sent.Epoch);
        using var longPoll = report.Wait > TimeSpan.Zero ? LongPolling.UntilAbortOrShutdown(context) : null;
        var cancellation = longPoll?.Token ?? context.RequestAborted;
        var grant = await client.GetExecution(id).SendReportAsync(index, report, cancellation);
        return grant.ToClearance();
    }

    private static Task WatchAsync(HttpContext context, MapfClient client, string id, int index) =>
        EventStream.SendAsync(
            context,
            cancellation => client.GetExecution(id).WatchClearancesAsync(index, cancellation));

    private static async Task<ExecutionStatus> ClearOverrunAsync(
        MapfClient client,
        string id,
        int index,
        [Description(
            "The robot's epoch in the status that showed the overrun. With it, "
            + "a late repeat of this call cannot clear a later one.")] int? epoch,
        CancellationToken cancellation)
    {
        if (epoch < 0)
            throw new InputException($"an epoch must be at least 0, not {epoch}");
        var execution = client.GetExecution(id);
        if (epoch is not null)
            execution = execution.WithEpoch(epoch.Value);
        await execution.ClearOverrunAsync(index, cancellation);
        return await GetAsync(client, id, cancellation);
    }

    /// <summary>The cluster's executions.</summary>
    internal sealed record ExecutionList(IReadOnlyList<ExecutionStatus> Executions);

    /// <summary>The places whose indices a robot's reports and clearances give.</summary>
    internal sealed record RobotRoute(IReadOnlyList<Place> Route);
}
