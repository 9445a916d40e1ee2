using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Messaging;
using StackExchange.Redis;

namespace DistributedMapf.Client;

/// <summary>A started Orleans client, with the host and the connection to Redis that it owns.</summary>
internal sealed class ClusterConnection(
    IGrainFactory grains,
    TimeProvider time,
    IHost? host = null,
    IConnectionMultiplexer? redis = null) : IAsyncDisposable
{
    private static readonly TimeSpan GatewayRefresh = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(2);

    public IGrainFactory Grains => grains;

    /// <exception cref="InputException">An option is wrong.</exception>
    /// <exception cref="ClusterUnavailableException">The cluster cannot be reached, or refuses this client.</exception>
    public static async Task<ClusterConnection> OpenAsync(
        MapfClientOptions options,
        ILoggerFactory? logging,
        TimeProvider time,
        CancellationToken cancellation)
    {
        if ((options.Redis is null) == (options.Gateway is null))
            throw new InputException("name either the cluster's Redis or a silo's gateway");
        if (options.ConnectTimeout <= TimeSpan.Zero || options.ConnectTimeout > TimeSpan.FromDays(1))
            throw new InputException("the time to connect must be more than 0 and at most a day");
        using var timeout = new CancellationTokenSource(options.ConnectTimeout, time);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timeout.Token);

        var tls = ClusterTls.Load(options);
        IPEndPoint? gateway = null;
        IConnectionMultiplexer? redis = null;
        if (options.Gateway is not null)
            gateway = await ResolveGatewayAsync(options.Gateway, cancellation).ConfigureAwait(false);
        else
            redis = await RedisConnector.ConnectAsync(options, tls, adjust: null, cancellation).ConfigureAwait(false);

        var host = BuildHost(options, logging, time, tls, gateway, redis);
        try
        {
            await host.StartAsync(deadline.Token).WaitAsync(deadline.Token).ConfigureAwait(false);
            return new(host.Services.GetRequiredService<IClusterClient>(), time, host, redis);
        }
        catch (Exception exception)
        {
            string? cause = null;
            if (!cancellation.IsCancellationRequested)
                cause = await ExplainFailureAsync(host, options, tls, time).ConfigureAwait(false);
            await CloseAsync(host, redis, time).ConfigureAwait(false);
            if (cause is null)
                throw new OperationCanceledException(cancellation);
            throw new ClusterUnavailableException(cause, exception);
        }
    }

    public ValueTask DisposeAsync() => new(CloseAsync(host, redis, time));

    private static async Task CloseAsync(IHost? host, IConnectionMultiplexer? redis, TimeProvider time)
    {
        if (host is not null)
        {
            using var timeout = new CancellationTokenSource(ClosingTime, time);
            await WaitBrieflyAsync(host.StopAsync(timeout.Token), time).ConfigureAwait(false);
            await WaitBrieflyAsync(((IAsyncDisposable)host).DisposeAsync().AsTask(), time).ConfigureAwait(false);
        }

        redis?.Dispose();
    }

    /// <summary>Waits for a task that may hang while the cluster is away, and ignores how it ends.</summary>
    private static async Task WaitBrieflyAsync(Task task, TimeProvider time) =>
        await task.WaitAsync(ClosingTime, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private static IHost BuildHost(
        MapfClientOptions options,
        ILoggerFactory? logging,
        TimeProvider time,
        ClusterTls? tls,
        IPEndPoint? gateway,
        IConnectionMultiplexer? redis)
    {
        var builder = QuietHost.CreateBuilder();
        if (logging is not null)
            builder.Services.AddSingleton(logging);
        builder.UseOrleansClient(client =>
        {
            client.Configure<ClusterOptions>(cluster =>
            {
                cluster.ClusterId = options.ClusterName;
                cluster.ServiceId = options.ClusterName;
            });
            client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = GatewayRefresh);
            client.UseConnectionRetryFilter(async (_, cancellation) =>
            {
                await Task.Delay(RetryPause, time, cancellation).ConfigureAwait(false);
                return true;
            });
            if (redis is not null)
                UseRedisClustering(client, redis);
            if (gateway is not null)
                client.UseStaticClustering(gateway);
            if (tls is not null)
                client.UseTls(tls.Configure);
        });
        return builder.Build();
    }

    private static void UseRedisClustering(IClientBuilder client, IConnectionMultiplexer redis) =>
        client.UseRedisClustering(clustering =>
        {
            // Orleans asks for options although it is handed its connection.
            clustering.ConfigurationOptions = new();
            clustering.CreateMultiplexer = _ => Task.FromResult((redis, IsShared: true));
        });

    private static async Task<IPEndPoint> ResolveGatewayAsync(string address, CancellationToken cancellation)
    {
        var (host, port) = HostPort.Parse(address, "the gateway");
        try
        {
            var addresses = await Dns.GetHostAddressesAsync(host, cancellation).ConfigureAwait(false);
            var ipv4First = addresses.OrderBy(candidate => candidate.AddressFamily);
            return new(ipv4First.First(), port);
        }
        catch (SocketException exception)
        {
            throw new ClusterUnavailableException($"cannot find the host {host}: {exception.Message}", exception);
        }
    }

    private static async Task<string> ExplainFailureAsync(
        IHost host,
        MapfClientOptions options,
        ClusterTls? tls,
        TimeProvider time)
    {
        var listing = host.Services.GetRequiredService<IGatewayListProvider>().GetGateways();
        await WaitBrieflyAsync(listing, time).ConfigureAwait(false);
        if (!listing.IsCompletedSuccessfully)
            return $"cannot read the list of silos from Redis at {options.Redis}";
        if (listing.Result.Count == 0)
        {
            return $"no silo of the cluster '{options.ClusterName}' is registered in Redis at {options.Redis}; "
                + $"start one with {Mention.SiloRedis} {options.Redis}";
        }

        var silos = string.Join(", ", listing.Result.Select(silo => silo.Authority));
        var tlsCause = tls is null
            ? "they use mutual TLS and this client has no certificate"
            : "they and this client do not trust each other's certificates";
        return $"no silo accepted this client ({silos}): they are down, or {tlsCause}";
    }
}
