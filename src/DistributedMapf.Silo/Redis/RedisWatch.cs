using DistributedMapf.Contracts;
using DistributedMapf.Grains;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Orleans.Clustering.Redis;
using Orleans.Configuration;

namespace DistributedMapf.Silo;

/// <summary>
/// Watches for a Redis that has come back empty or older. Orleans does not: a silo whose row has vanished neither dies nor
/// registers again, and the next silo to start would form a second cluster on the same records. Thread-safe.
/// </summary>
internal sealed partial class RedisWatch(
    RedisConnections redis,
    RedisMonitor monitor,
    IMembershipTable table,
    IOptions<RedisClusteringOptions> clustering,
    IOptions<ClusterOptions> cluster,
    IClusterMembershipService membership,
    ILocalSiloDetails local,
    LedgerAudit audit,
    ILogger<RedisWatch> logger)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private volatile string? loss;
    private int auditsDue;

    /// <summary>Why this silo, which has joined, is a member no more; null if it is, or if Redis does not say.</summary>
    public async Task<string?> WhyNoMemberAsync()
    {
        try
        {
            loss ??= await FindLossAsync();
        }
        catch (Exception)
        {
            // Redis is away, or has just lost the table, which the next look finds. No failure may end the watch.
        }

        return loss;
    }

    /// <summary>Logs each warning about Redis' settings when it first holds.</summary>
    public async Task ReviewSettingsAsync()
    {
        try
        {
            foreach (var warning in await monitor.ReviewAsync())
                Warn(logger, warning);
        }
        catch (StoreException)
        {
            // The last warnings stand until Redis answers again.
        }
    }

    /// <summary>Runs until this silo is a member no more, and says why.</summary>
    public async Task<string> RunAsync(CancellationToken stop)
    {
        redis.Control.ConnectionRestored += (_, _) => Interlocked.Exchange(ref auditsDue, 1);
        using var timer = new PeriodicTimer(Interval);
        string? cause;
        while ((cause = await WhyNoMemberAsync()) is null)
        {
            if (Interlocked.Exchange(ref auditsDue, 0) == 1 && !await audit.RunAsync())
                Interlocked.Exchange(ref auditsDue, 1);
            await ReviewSettingsAsync();
            await timer.WaitForNextTickAsync(stop);
        }

        return cause;
    }

    private async Task<string?> FindLossAsync()
    {
        const string Forgotten = "Redis no longer lists this silo as a member, so it has been emptied or has gone back to an older state";

        // The known version is taken first, so that it cannot be of a change that came after the read.
        var known = membership.CurrentSnapshot.Version.Value;

        // Orleans reports a missing table as it does any other failure.
        if (!await redis.Control.GetDatabase().KeyExistsAsync(clustering.Value.CreateRedisKey(cluster.Value)))
            return Forgotten;
        var row = await table.ReadRowAsync(local.SiloAddress);
        if (row.Members.Count == 0)
            return Forgotten;
        return row.Version.Version < known ? "Redis' list of silos has gone back to an older state" : null;
    }

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private static partial void Warn(ILogger logger, string warning);
}
