using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace DistributedMapf.Testing;

/// <summary>
/// A real redis-server with the shipped configuration, and real silo processes with one worker each, all on loopback.
/// </summary>
internal sealed class LocalCluster : IDisposable
{
    private const int PortsForEachSilo = 3;
    private const int MostSilos = 3;

    private readonly List<Child> started = [];
    private readonly int firstPort = Ports.Reserve(1 + (MostSilos * PortsForEachSilo));

    public Scratch Files { get; } = new();

    /// <summary>The environment of the silos that are started from now on.</summary>
    public Dictionary<string, string> Settings { get; } = [];

    public string[] SiloArguments { get; set; } = ["silo"];

    public string[] RedisArguments { get; set; } = [Repository.PathOf("silo-config/redis.conf")];

    public int RedisPort => firstPort;

    public string RedisAddress => $"127.0.0.1:{RedisPort}";

    /// <summary>All that Redis and the silos have printed.</summary>
    public string Logs =>
        string.Concat(started.Select(child => $"--- process {child.Id}\n{child.Output}{child.Error}"));

    public string AddressOf(int silo) => $"127.0.0.1:{PortOf(silo)}";

    public string GatewayOf(int silo) => $"127.0.0.1:{PortOf(silo) + 1}";

    public Uri HttpOf(int silo) => new($"http://127.0.0.1:{PortOf(silo) + 2}");

    /// <summary>Started again, it has the same port and data.</summary>
    public Task<Child> StartRedisAsync()
    {
        var port = RedisArguments.Contains("--tls-port") ? "--tls-port" : "--port";
        return StartAsync(
            new(
                "redis-server",
                [.. RedisArguments, port, Text(RedisPort), "--bind", "127.0.0.1", "--dir", Files.Folder]),
            "Ready to accept");
    }

    /// <summary>Started again with the same number, it has the same ports.</summary>
    public Task<Child> StartSiloAsync(int silo, bool withRedis = true) => StartAsync(
        new(
            Child.Dmapf,
            [
                .. SiloArguments,
                .. withRedis ? ["--redis", RedisAddress] : Array.Empty<string>(),
                "--address",
                "127.0.0.1",
                "--workers",
                "1",
                "--port",
                Text(PortOf(silo)),
                "--gateway-port",
                Text(PortOf(silo) + 1),
                "--http-port",
                Text(PortOf(silo) + 2),
            ],
            Settings),
        "is ready");

    public Task<Client.MapfClient> ConnectAsync() =>
        Client.MapfClient.ConnectAsync(new() { Redis = RedisAddress, ConnectTimeout = Eventually.Deadline });

    /// <summary>
    /// Starts Redis and two silos, and gives them in that order. A grain stays where it first woke, so the board and
    /// the coordinators and executions for these keys are called while only the first silo is up.
    /// </summary>
    public async Task<Child[]> StartWithCoordinatorsOnFirstSiloAsync(string[] keys)
    {
        Child[] first = [await StartRedisAsync(), await StartSiloAsync(0)];
        await using (var client = await ConnectAsync())
        {
            await client.ListAsync();
            Task notYetSubmitted = Task.WhenAll(keys.Select(key => client.AttachAsync(Contracts.JobId.Of(key))));
            await notYetSubmitted.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Task notYetStarted = Task.WhenAll(
                keys.Select(key => client.GetExecution(Contracts.JobId.Of(key)).GetStatusAsync()));
            await notYetStarted.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return [.. first, await StartSiloAsync(1)];
    }

    public void Dispose()
    {
        started.ForEach(child => child.Dispose());
        Files.Dispose();
    }

    private static string Text(int number) => number.ToString(CultureInfo.InvariantCulture);

    private int PortOf(int silo) => firstPort + 1 + (silo * PortsForEachSilo);

    private async Task<Child> StartAsync(Child child, string readySign)
    {
        started.Add(child);
        await child.PrintsAsync(readySign);
        return child;
    }
}

internal static class Ports
{
    /// <summary>
    /// The first of a run of free ports. They lie below those that the system hands to outgoing connections, so none
    /// is taken while its server is down.
    /// </summary>
    public static int Reserve(int count)
    {
        while (true)
        {
            var first = Random.Shared.Next(12_000, 29_000);
            if (Enumerable.Range(first, count).All(IsFree))
                return first;
        }
    }

    private static bool IsFree(int port)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, port);
            listener.Start();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
