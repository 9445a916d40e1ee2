using System.Net;
using DistributedMapf.Client;
using Orleans.Configuration;

namespace DistributedMapf.Silo;

internal static class ClusterHosting
{
    /// <summary>
    /// Membership, grain state and reminders in Redis; without Redis, a cluster of one that keeps them in memory.
    /// </summary>
    public static ISiloBuilder JoinCluster(
        this ISiloBuilder silo,
        SiloSettings settings,
        IPAddress address,
        ClusterTls? tls,
        RedisConnections? redis)
    {
        silo.Configure<ClusterOptions>(cluster =>
        {
            cluster.ClusterId = settings.Connection.ClusterName;
            cluster.ServiceId = settings.Connection.ClusterName;
        });
        silo.ConfigureEndpoints(address, settings.Port, settings.GatewayPort);
        if (tls is not null)
            silo.UseTls(tls.Configure);
        if (redis is null)
        {
            return silo.UseDevelopmentClustering(new IPEndPoint(address, settings.Port))
                .AddMemoryGrainStorageAsDefault();
        }

        return silo
            .UseRedis(redis, settings.Connection.ClusterName)
            .Configure<ReminderOptions>(reminders => reminders.RefreshReminderListPeriod = TimeSpan.FromSeconds(10))
            .Configure<ClusterMembershipOptions>(ReplaceDeadSilosSoon);
    }

    /// <summary>
    /// With Orleans' defaults a killed silo is replaced after 12 s and a frozen one after 60 s; with these, after about
    /// 3 s and 10 s.
    /// </summary>
    private static void ReplaceDeadSilosSoon(ClusterMembershipOptions membership)
    {
        membership.ProbeTimeout = TimeSpan.FromSeconds(2);
        membership.MaxProbeTimeout = TimeSpan.FromSeconds(3);
        membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5);
        membership.TableRefreshTimeout = TimeSpan.FromSeconds(5);
    }
}
