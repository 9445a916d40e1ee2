using System.Globalization;
using StackExchange.Redis;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// Connections that wait until <see cref="Eventually.Deadline"/>. The usual time-outs of 5 and 10 s can run out on a
/// slow machine.
/// </summary>
internal static class Patient
{
    /// <summary>The environment for a dmapf client that is expected to connect.</summary>
    public static KeyValuePair<string, string>[] ClientSettings { get; } =
        [new("DMAPF_CONNECT_TIMEOUT_SECONDS", Eventually.Deadline.TotalSeconds.ToString(CultureInfo.InvariantCulture))];

    /// <summary>A connection that may also send Redis's administrative commands.</summary>
    public static Task<ConnectionMultiplexer> ConnectToRedisAsync(string address)
    {
        var configuration = new ConfigurationOptions { EndPoints = { address }, AllowAdmin = true };
        Configure(configuration);
        return ConnectionMultiplexer.ConnectAsync(configuration);
    }

    public static void Configure(ConfigurationOptions configuration)
    {
        var milliseconds = (int)Eventually.Deadline.TotalMilliseconds;
        configuration.ConnectTimeout = milliseconds;
        configuration.SyncTimeout = milliseconds;
        configuration.AsyncTimeout = milliseconds;
    }
}
