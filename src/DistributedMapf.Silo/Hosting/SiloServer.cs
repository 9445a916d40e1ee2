using System.Net;
using System.Net.Sockets;
using DistributedMapf.Client;
using DistributedMapf.Grains;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;

namespace DistributedMapf.Silo;

/// <summary>One silo as a server process.</summary>
internal static partial class SiloServer
{
    /// <summary>Runs until <paramref name="stop"/>, and then hands its jobs over to the other silos.</summary>
    /// <exception cref="InputException">A setting is wrong.</exception>
    /// <exception cref="ClusterUnavailableException">Redis cannot be reached, or the cluster cannot be joined.</exception>
    /// <exception cref="IOException">A port cannot be opened.</exception>
    public static async Task RunAsync(SettingsReader reader, CancellationToken stop)
    {
        var (settings, address) = (reader.Settings, SettingsCheck.Check(reader));
        var tls = ClusterTls.Load(settings.Connection);
        foreach (var port in new[] { settings.Port, settings.GatewayPort, settings.HttpPort }.OfType<int>())
            Probe(new(address, port));
        using var redis = settings.Connection.Redis is null ? null : await RedisConnector.ConnectAsync(settings.Connection, tls, stop);
        settings.Durable = redis is not null;

        using var host = Build(settings, address, tls, redis);
        var logger = host.Services.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(SiloServer));
        try
        {
            await host.StartAsync(stop);
        }
        catch (Exception exception) when (!stop.IsCancellationRequested)
        {
            throw new ClusterUnavailableException($"the silo could not join the cluster: {exception.GetBaseException().Message}", exception);
        }

        Ready(logger, new(address, settings.Port), settings.GatewayPort, settings.Workers, settings.Connection.Redis ?? "none, so jobs end with this silo");
        if ((tls is null || settings is { HttpPort: not null, HttpCertificate: null }) && !IPAddress.IsLoopback(address))
            Insecure(logger, address);
        await host.WaitForShutdownAsync(stop);
        Stopped(logger);
    }

    /// <summary>Finds a port that is taken before the silo has written itself into the cluster.</summary>
    private static void Probe(IPEndPoint endpoint)
    {
        try
        {
            using var socket = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(endpoint);
        }
        catch (SocketException exception)
        {
            throw new IOException($"cannot listen on {endpoint}: {exception.Message}; choose another with --address, --port, --gateway-port or --http-port", exception);
        }
    }

    private static IHost Build(SiloSettings settings, IPAddress address, ClusterTls? tls, IConnectionMultiplexer? redis)
    {
        if (settings.HttpPort is not { } httpPort)
            return Configure(QuietHost.CreateBuilder()).Build();
        var builder = Configure(WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory }));
        builder.Services.AddSingleton<IHostLifetime, QuietHost>().AddSiloHealth(redis);
        builder.AddHttpApi(settings, new(address, httpPort));
        var application = builder.Build();
        application.UseHttpApi(settings);
        return application;

        T Configure<T>(T host)
            where T : IHostApplicationBuilder
        {
            host.Services.Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromSeconds(settings.DrainSeconds));
            host.AddSiloTelemetry(settings);
            host.UseOrleans(silo => silo.JoinCluster(settings, address, tls, redis).AddMapfGrains(settings));
            return host;
        }
    }

    [LoggerMessage(LogLevel.Information, "Silo {Silo} is ready; gateway port: {Gateway}, workers: {Workers}, Redis: {Redis}")]
    private static partial void Ready(ILogger logger, IPEndPoint silo, int gateway, int workers, string redis);

    [LoggerMessage(LogLevel.Warning, "Listening on {Address} without TLS: whoever reaches or overhears it controls the cluster")]
    private static partial void Insecure(ILogger logger, IPAddress address);

    [LoggerMessage(LogLevel.Information, "The silo has stopped")]
    private static partial void Stopped(ILogger logger);
}
