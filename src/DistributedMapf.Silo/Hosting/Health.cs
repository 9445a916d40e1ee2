using DistributedMapf.Grains;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace DistributedMapf.Silo;

/// <summary>
/// A silo is live while it answers at all: one that is no longer a member ends its own process. It is ready while it is
/// an active member, is not draining, and can write to Redis.
/// </summary>
internal sealed class Health(SiloParts silo) : Microsoft.Extensions.Diagnostics.HealthChecks.IHealthCheck
{
    private readonly Lock gate = new();
    private Task<string?>? asking;

    public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        if (!silo.Joined.IsCompletedSuccessfully || silo.Get<Workshop>().Draining || silo.Get<ISiloStatusOracle>().CurrentStatus != SiloStatus.Active)
            return HealthCheckResult.Unhealthy("the silo is joining or leaving the cluster");
        return await AskRedisOnceAsync().WaitAsync(cancellationToken) is { } cause
            ? HealthCheckResult.Unhealthy(cause)
            : HealthCheckResult.Healthy(string.Join('\n', silo.Get<IStoreMonitor>().Warnings));
    }

    /// <summary>Anybody may call the route, so calls at the same time share one write.</summary>
    private Task<string?> AskRedisOnceAsync()
    {
        lock (gate)
            return asking = asking is { IsCompleted: false } ? asking : AskRedisAsync();
    }

    private async Task<string?> AskRedisAsync() => silo.Services.GetService<RedisWatch>() is { } watch
        ? await watch.WhyNoMemberAsync() ?? await silo.Get<RedisMonitor>().WhyNoWritesAsync()
        : null;
}

internal static class HealthHosting
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(2);

    public static void AddSiloHealth(this IServiceCollection services, SiloParts silo) => services.AddHealthChecks().Add(new("ready", new Health(silo), null, null, Timeout));

    public static void MapSiloHealth(this IEndpointRouteBuilder routes)
    {
        var health = routes.MapGroup("/health").AllowAnonymous().DisableRateLimiting();
        health.MapHealthChecks("/live", new() { Predicate = _ => false });
        health.MapHealthChecks("/ready", new() { ResponseWriter = WriteAsync });
    }

    /// <summary>The verdict, and below it the cause or any warnings.</summary>
    private static Task WriteAsync(HttpContext context, HealthReport report)
    {
        context.Response.ContentType = "text/plain; charset=utf-8";
        var lines = report.Entries.Values.Select(entry => entry.Description).Where(line => !string.IsNullOrEmpty(line));
        return context.Response.WriteAsync(string.Join('\n', lines.Prepend(report.Status.ToString())));
    }
}
