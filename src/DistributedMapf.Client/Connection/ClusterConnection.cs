using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Messaging;
using StackExchange.Redis;

namespace DistributedMapf.Client;

/// <summary>A started Orleans client, with what it owns.</summary>
internal sealed class ClusterConnection(IGrainFactory grains, IHost? host = null, IConnectionMultiplexer? redis = null) : IAsyncDisposable
{
    private static readonly TimeSpan GatewayRefresh = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(2);

    public IGrainFactory Grains => grains;

    public static async Task<ClusterConnection> OpenAsync(MapfClientOptions options, ILoggerFactory? logging, CancellationToken cancellation)
    {
        if (options.Redis is null == options.Gateway is null)
            throw new InputException("name either the cluster's Redis or a silo's gateway");
        if (options.ConnectTimeout <= TimeSpan.Zero || options.ConnectTimeout > TimeSpan.FromDays(1))
            throw new InputException("the time to connect must be more than 0 and at most a day");
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(options.ConnectTimeout);
        var tls = ClusterTls.Load(options);
        var gateway = options.Gateway is null ? null : await ResolveAsync(options.Gateway, cancellation).ConfigureAwait(false);
        var redis = options.Redis is null ? null : await RedisConnector.ConnectAsync(options, tls, adjust: null, cancellation).ConfigureAwait(false);
        var host = Build(options, logging, tls, gateway, redis);
        try
        {
            await host.StartAsync(deadline.Token).WaitAsync(deadline.Token).ConfigureAwait(false);
            return new(host.Services.GetRequiredService<IClusterClient>(), host, redis);
        }
        catch (Exception exception)
        {
            var cause = cancellation.IsCancellationRequested ? null : await ExplainAsync(host, options, tls).ConfigureAwait(false);
            await ReleaseAsync(host, redis).ConfigureAwait(false);
            throw cause is null ? new OperationCanceledException(cancellation) : new ClusterUnavailableException(cause, exception);
        }
    }

    public ValueTask DisposeAsync() => new(ReleaseAsync(host, redis));

    private static async Task ReleaseAsync(IHost? host, IConnectionMultiplexer? redis)
    {
        if (host is not null)
        {
            await host.StopAsync(ClosingTime).WaitAsync(ClosingTime).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await ((IAsyncDisposable)host).DisposeAsync().AsTask().WaitAsync(ClosingTime).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        redis?.Dispose();
    }

    private static IHost Build(MapfClientOptions options, ILoggerFactory? logging, ClusterTls? tls, IPEndPoint? gateway, IConnectionMultiplexer? redis)
    {
        var builder = QuietHost.CreateBuilder();
        if (logging is not null)
            builder.Services.AddSingleton(logging);
        builder.UseOrleansClient(client =>
        {
            client.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = options.ClusterName);
            client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = GatewayRefresh);
            client.UseConnectionRetryFilter(async (_, cancellation) =>
            {
                await Task.Delay(RetryPause, cancellation).ConfigureAwait(false);
                return true;
            });
            if (redis is not null)
                client.UseRedisClustering(clustering => (clustering.ConfigurationOptions, clustering.CreateMultiplexer) = (new(), _ => Task.FromResult((redis, true))));
            if (gateway is not null)
                client.UseStaticClustering(gateway);
            if (tls is not null)
                client.UseTls(tls.Configure);
        });
        return builder.Build();
    }

    private static async Task<IPEndPoint> ResolveAsync(string address, CancellationToken cancellation)
    {
        var (host, port) = HostPort.Parse(address, "the gateway");
        try
        {
            var addresses = await Dns.GetHostAddressesAsync(host, cancellation).ConfigureAwait(false);
            return new(addresses.OrderBy(candidate => candidate.AddressFamily).First(), port);
        }
        catch (SocketException exception)
        {
            throw new ClusterUnavailableException($"cannot find the host {host}: {exception.Message}", exception);
        }
    }

    private static async Task<string> ExplainAsync(IHost host, MapfClientOptions options, ClusterTls? tls)
    {
        var listing = host.Services.GetRequiredService<IGatewayListProvider>().GetGateways().WaitAsync(ClosingTime);
        await ((Task)listing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!listing.IsCompletedSuccessfully)
            return $"cannot read the list of silos from Redis at {options.Redis}";
        if (listing.Result.Count == 0)
            return $"no silo of the cluster '{options.ClusterName}' is registered in Redis at {options.Redis}; start one with: dmapf silo --redis {options.Redis}";
        var advice = tls is null ? "they use mutual TLS and this client has no certificate" : "they and this client do not trust each other's certificates";
        return $"no silo accepted this client ({string.Join(", ", listing.Result.Select(silo => silo.Authority))}): they are down, or {advice}";
    }
}
