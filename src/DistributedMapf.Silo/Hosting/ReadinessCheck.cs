using DistributedMapf.Grains;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace DistributedMapf.Silo;

/// <summary>A silo is ready while it is an active member, is not draining, and can write to Redis.</summary>
internal sealed class ReadinessCheck(HostedSilo silo) : Microsoft.Extensions.Diagnostics.HealthChecks.IHealthCheck
{
    private readonly Lock gate = new();
    private Task<string?>? lastProbe;

    private bool IsServing =>
        silo.Joined.IsCompletedSuccessfully
        && !silo.Get<DrainState>().IsDraining
        && silo.Get<ISiloStatusOracle>().CurrentStatus == SiloStatus.Active;

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default)
    {
        if (!IsServing)
            return HealthCheckResult.Unhealthy("the silo is joining or leaving the cluster");
        if (await SharedProbeAsync().WaitAsync(cancellationToken) is { } cause)
            return HealthCheckResult.Unhealthy(cause);
        return HealthCheckResult.Healthy(string.Join('\n', silo.Get<IStoreMonitor>().Warnings));
    }

    /// <summary>Anybody may call the route, so calls at the same time share one write to Redis.</summary>
    private Task<string?> SharedProbeAsync()
    {
        lock (gate)
        {
            if (lastProbe is null || lastProbe.IsCompleted)
                lastProbe = ProbeRedisAsync();
            return lastProbe;
        }
    }

    /// <summary>Why Redis is of no use to this silo; null if it is, or if the silo has no Redis.</summary>
    private async Task<string?> ProbeRedisAsync()
    {
        if (silo.Provider.GetService<MembershipWatchdog>() is not { } watchdog)
            return null;
        return await watchdog.WhyNoMemberAsync() ?? await silo.Get<RedisMonitor>().WhyNoWritesAsync();
    }
}
