using DistributedMapf.Contracts;
using DistributedMapf.Grains;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Orleans.Clustering.Redis;
using Orleans.Configuration;

namespace DistributedMapf.Silo;

/// <summary>
/// Watches for a Redis that has come back empty or older. Orleans does not: a silo whose row has vanished neither dies
/// nor registers again, and the next silo to start would form a second cluster on the same records. On the same timer
/// it audits the executions' records after each reconnection, and logs new warnings about Redis. Thread-safe.
/// </summary>
internal sealed partial class MembershipWatchdog(
    RedisConnections redis,
    RedisMonitor monitor,
    IMembershipTable table,
    IOptions<RedisClusteringOptions> clustering,
    IOptions<ClusterOptions> cluster,
    IClusterMembershipService membership,
    ILocalSiloDetails local,
    LedgerAudit audit,
    TimeProvider time,
    ILogger<MembershipWatchdog> logger)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private volatile string? loss;
    private bool isAuditDue;

    /// <summary>
    /// Why this silo, which has joined, is a member no more; null if it is, or if Redis does not say.
    /// </summary>
    public async Task<string?> WhyNoMemberAsync()
    {
        try
        {
            loss ??= await FindLossAsync();
        }
        catch (Exception)
        {
            // Redis is away, or has just lost the table, which the next check finds. No failure may end the watchdog.
        }

        return loss;
    }

    /// <summary>Logs each warning about Redis' settings when it first holds.</summary>
    public async Task LogNewRedisWarningsAsync()
    {
        try
        {
            foreach (var warning in await monitor.RefreshWarningsAsync())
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
        redis.Control.ConnectionRestored += (_, _) => Volatile.Write(ref isAuditDue, true);
        using var timer = new PeriodicTimer(Interval, time);
        while (true)
        {
            if (await WhyNoMemberAsync() is { } cause)
                return cause;
            await AuditIfDueAsync();
            await LogNewRedisWarningsAsync();
            await timer.WaitForNextTickAsync(stop);
        }
    }

    /// <summary>The flag is cleared first, so that a reconnection during an audit leads to another.</summary>
    private async Task AuditIfDueAsync()
    {
        if (!Interlocked.Exchange(ref isAuditDue, false))
            return;
        var succeeded = await audit.RunAsync();
        if (!succeeded)
            Volatile.Write(ref isAuditDue, true);
    }

    private async Task<string?> FindLossAsync()
    {
        const string Forgotten =
            "Redis no longer lists this silo as a member, so it has been emptied or has gone back to an older state";

        // The known version is taken first, so that it cannot be of a change that came after the read.
        var knownVersion = membership.CurrentSnapshot.Version.Value;

        // Orleans reports a missing table as it does any other failure.
        var tableKey = clustering.Value.CreateRedisKey(cluster.Value);
        if (!await redis.Control.GetDatabase().KeyExistsAsync(tableKey))
            return Forgotten;
        var row = await table.ReadRowAsync(local.SiloAddress);
        if (row.Members.Count == 0)
            return Forgotten;
        return row.Version.Version < knownVersion ? "Redis' list of silos has gone back to an older state" : null;
    }

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private static partial void Warn(ILogger logger, string warning);
}
