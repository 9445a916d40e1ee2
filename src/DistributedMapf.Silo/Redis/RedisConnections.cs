using DistributedMapf.Client;
using StackExchange.Redis;

namespace DistributedMapf.Silo;

/// <summary>
/// A silo's two connections to Redis. A command waits for all before it on its connection, so clearances share none
/// with jobs.
/// </summary>
/// <param name="Control">For clearances, membership, reminders and health checks.</param>
/// <param name="Bulk">For every other record.</param>
internal sealed record RedisConnections(IConnectionMultiplexer Control, IConnectionMultiplexer Bulk) : IDisposable
{
    /// <exception cref="ClusterUnavailableException">Redis cannot be reached, or refuses.</exception>
    public static async Task<RedisConnections> OpenAsync(
        MapfClientOptions options,
        ClusterTls? tls,
        CancellationToken cancellation)
    {
        var control = await ConnectAsync("dmapf-control");
        try
        {
            return new(control, await ConnectAsync("dmapf-bulk"));
        }
        catch
        {
            control.Dispose();
            throw;
        }

        Task<IConnectionMultiplexer> ConnectAsync(string name) =>
            RedisConnector.ConnectAsync(options, tls, configuration => Configure(configuration, name), cancellation);
    }

    /// <summary>Whether an exception says that Redis did not answer, or refused.</summary>
    public static bool IsFault(Exception exception) => exception is RedisException or RedisTimeoutException;

    public void Dispose()
    {
        Control.Dispose();
        Bulk.Dispose();
    }

    private static void Configure(ConfigurationOptions configuration, string name)
    {
        configuration.ClientName = name;

        // Reading Redis' settings counts as administration.
        configuration.AllowAdmin = true;

        // While Redis is away a command fails at once. Queued, it would keep its caller waiting, and could land long
        // after.
        configuration.BacklogPolicy = BacklogPolicy.FailFast;
    }
}
