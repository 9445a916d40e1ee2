using DistributedMapf.Grains;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Storage;
using StackExchange.Redis;

namespace DistributedMapf.Silo;

internal static class RedisHosting
{
    private const string Ledgers = "ledgers";
    private const string Records = "records";

    /// <summary>Keeps membership, reminders and all records in Redis.</summary>
    public static ISiloBuilder UseRedis(this ISiloBuilder silo, RedisConnections redis, string clusterName)
    {
        silo.Services
            .AddSingleton(redis)
            .AddSingleton(new RedisMonitor(redis.Control, clusterName))
            .AddSingleton<IStoreMonitor>(provider => provider.GetRequiredService<RedisMonitor>())
            .AddSingleton<MembershipWatchdog>()
            .AddSingleton(provider => new LedgerStore(provider.GetRequiredKeyedService<IGrainStorage>(Ledgers)))
            .AddSingleton<IGrainStorage>(provider => new ChunkedStorage(
                provider.GetRequiredKeyedService<IGrainStorage>(Records),
                redis.Bulk.GetDatabase(),
                clusterName,
                provider.GetRequiredService<IStoreMonitor>(),
                provider.GetRequiredService<SiloReleases>()));

        // Orleans asks for options although it is handed its connections.
        return silo
            .UseRedisClustering(options =>
            {
                options.ConfigurationOptions = new();
                options.CreateMultiplexer = _ => Shared(redis.Control);
            })
            .UseRedisReminderService(options =>
            {
                options.ConfigurationOptions = new();
                options.CreateMultiplexer = _ => Shared(redis.Control);
            })
            .AddStorage(Ledgers, redis.Control)
            .AddStorage(Records, redis.Bulk);
    }

    /// <summary>A record's key does not hold the provider's name, so both providers see the same records.</summary>
    private static ISiloBuilder AddStorage(this ISiloBuilder silo, string name, IConnectionMultiplexer connection) =>
        silo.AddRedisGrainStorage(name, options =>
        {
            options.ConfigurationOptions = new();
            options.CreateMultiplexer = _ => Shared(connection);
            options.DeleteStateOnClear = true;
        });

    private static Task<(IConnectionMultiplexer, bool IsShared)> Shared(IConnectionMultiplexer connection) =>
        Task.FromResult((connection, true));
}
