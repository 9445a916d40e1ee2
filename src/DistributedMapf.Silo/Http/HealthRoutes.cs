using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace DistributedMapf.Silo;

/// <summary>
/// The routes for probes. Liveness has no check, since a silo that is no longer a member ends its own process.
/// </summary>
internal static class HealthRoutes
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(2);

    public static void AddSiloHealth(this IServiceCollection services, HostedSilo silo) =>
        services.AddHealthChecks()
            .Add(new("ready", new ReadinessCheck(silo), failureStatus: null, tags: null, Timeout));

    public static void MapSiloHealth(this IEndpointRouteBuilder routes)
    {
        var health = routes.MapGroup("/health").AllowAnonymous().DisableRateLimiting();
        health.MapHealthChecks("/live", new() { Predicate = _ => false });
        health.MapHealthChecks("/ready", new() { ResponseWriter = WriteAsync });
    }

    /// <summary>Writes the status, and below it the cause or any warnings.</summary>
    private static Task WriteAsync(HttpContext context, HealthReport report)
    {
        context.Response.ContentType = "text/plain; charset=utf-8";
        var lines = report.Entries.Values.Select(entry => entry.Description).Where(line => !string.IsNullOrEmpty(line));
        return context.Response.WriteAsync(string.Join('\n', lines.Prepend(report.Status.ToString())));
    }
}
