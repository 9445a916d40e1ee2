using DistributedMapf.Grains;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using StackExchange.Redis;

namespace DistributedMapf.Silo;

/// <summary>
/// A silo is live while it answers at all: one that the cluster has declared dead ends its own process. It is ready
/// while it is an active member, is not draining, and can store a job.
/// </summary>
internal sealed class Health(ISiloStatusOracle status, Workshop workshop, IConnectionMultiplexer? redis) : Microsoft.Extensions.Diagnostics.HealthChecks.IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        if (workshop.Draining || status.CurrentStatus != SiloStatus.Active)
            return HealthCheckResult.Unhealthy("the silo is joining or leaving the cluster");
        if (redis is { IsConnected: false })
            return HealthCheckResult.Unhealthy("Redis is away");
        if (redis is not null)
            await redis.GetDatabase().PingAsync().WaitAsync(cancellationToken);
        return HealthCheckResult.Healthy();
    }
}

internal static class HealthHosting
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(2);

    public static void AddSiloHealth(this IServiceCollection services, IConnectionMultiplexer? redis) => services.AddHealthChecks().Add(
        new("ready", provider => new Health(provider.GetRequiredService<ISiloStatusOracle>(), provider.GetRequiredService<Workshop>(), redis), null, null, Timeout));

    public static void MapSiloHealth(this IEndpointRouteBuilder routes)
    {
        var health = routes.MapGroup("/health").AllowAnonymous().DisableRateLimiting();
        health.MapHealthChecks("/live", new() { Predicate = _ => false });
        health.MapHealthChecks("/ready");
    }
}
