using System.Net;
using System.Net.Sockets;
using DistributedMapf.Client;
using DistributedMapf.Grains;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace DistributedMapf.Silo;

/// <summary>Silos inside this process, on loopback ports that the system picks, with no Redis and no gateway. Their jobs end with them.</summary>
internal sealed class EmbeddedCluster : IAsyncDisposable
{
    public const int MostSilos = 64;
    private const int Attempts = 3;

    private readonly IHost[] hosts;

    private EmbeddedCluster(IHost[] hosts) => (this.hosts, Client) = (hosts, new(new(hosts[0].Services.GetRequiredService<IGrainFactory>())));

    public MapfClient Client { get; }

    /// <param name="silos">How many silos to start.</param>
    /// <param name="workers">The compute threads to spread over them; each silo gets at least one.</param>
    public static async Task<EmbeddedCluster> StartAsync(int silos, int workers)
    {
        if (silos is < 1 or > MostSilos)
            throw new InputException($"the number of silos must be 1 to {MostSilos}, not {silos}");
        for (var attempt = 1; ; attempt++)
        {
            var ports = FreePorts(silos);
            var name = $"embedded-{Guid.NewGuid():N}";
            var hosts = await Task.WhenAll(ports.Select((port, silo) => Task.Run(() => Build(name, port, ports[0], Math.Max(1, (workers + silos - 1 - silo) / silos)))));
            try
            {
                await hosts[0].StartAsync();
                await Task.WhenAll(hosts[1..].Select(host => host.StartAsync()));
                await SeeEachOtherAsync(hosts);
                return new(hosts);
            }
            catch (Exception exception) when (attempt < Attempts && exception.GetBaseException() is SocketException)
            {
                // Another program took a port between the probe and the start.
                await StopAsync(hosts);
            }
        }
    }

    /// <summary>Ports that were free a moment ago.</summary>
    public static int[] FreePorts(int count)
    {
        var probes = Enumerable.Range(0, count).Select(_ => new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)).ToList();
        try
        {
            probes.ForEach(probe => probe.Bind(new IPEndPoint(IPAddress.Loopback, 0)));
            return [.. probes.Select(probe => probe.LocalEndPoint).OfType<IPEndPoint>().Select(endpoint => endpoint.Port)];
        }
        finally
        {
            probes.ForEach(probe => probe.Dispose());
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Client.DisposeAsync();
        await StopAsync(hosts);
    }

    private static IHost Build(string name, int port, int primaryPort, int workers)
    {
        var builder = QuietHost.CreateBuilder();
        builder.UseOrleans(silo => silo
            .UseLocalhostClustering(port, gatewayPort: 0, new IPEndPoint(IPAddress.Loopback, primaryPort), name, name)

            // Silos of one process die together, so a late probe could only be a false alarm.
            .Configure<ClusterMembershipOptions>(membership => membership.LivenessEnabled = false)
            .AddMemoryGrainStorageAsDefault(storage => storage.NumStorageGrains = 1)
            .AddMapfGrains(new() { Workers = workers, MaxRequestMegabytes = MapfClient.MostRequestMegabytes }));
        return builder.Build();
    }

    private static async Task SeeEachOtherAsync(IHost[] hosts)
    {
        foreach (var membership in hosts.Select(host => host.Services.GetRequiredService<IClusterMembershipService>()))
        {
            while (membership.CurrentSnapshot.Members.Values.Count(member => member.Status == SiloStatus.Active) < hosts.Length)
                await membership.Refresh();
        }
    }

    /// <summary>Nothing is worth handing over, so the silos stop without grace.</summary>
    private static async Task StopAsync(IHost[] hosts)
    {
        await Task.WhenAll(hosts.Select(host => host.StopAsync(new CancellationToken(canceled: true)))).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (var host in hosts)
            await ((IAsyncDisposable)host).DisposeAsync();
    }
}
