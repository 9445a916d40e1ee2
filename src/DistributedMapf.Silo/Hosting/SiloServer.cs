using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using DistributedMapf.Client;
using DistributedMapf.Grains;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace DistributedMapf.Silo;

/// <summary>One silo as a server process.</summary>
internal static partial class SiloServer
{
    /// <summary>Runs until <paramref name="stop"/>, and then hands its jobs over to the other silos.</summary>
    /// <exception cref="InputException">A setting is wrong.</exception>
    /// <exception cref="ClusterUnavailableException">
    /// The cluster cannot be joined, has forgotten this silo, or could not be left in time. The silo may then still be
    /// at work, so the caller must end the process.
    /// </exception>
    /// <exception cref="IOException">A port cannot be opened.</exception>
    public static async Task RunAsync(SettingsReader reader, CancellationToken stop)
    {
        var settings = reader.Validate();
        var address = settings.ResolvedAddress ?? throw new UnreachableException("valid settings have an address");
        var tls = ClusterTls.Load(settings.Connection);
        CheckPortsAreFree(settings, address);
        RedisConnections? redis = null;
        if (settings.Connection.Redis is not null)
            redis = await RedisConnections.OpenAsync(settings.Connection, tls, stop);
        settings.Durable = redis is not null;

        var joined = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var silo = Build(settings, address, tls, redis, joined.Task);
        var logger = silo.Services.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(SiloServer));
        var logProviders = silo.Services.GetServices<ILoggerProvider>().ToList();
        try
        {
            WebApplication? web = null;
            if (settings.HttpPort is { } httpPort)
            {
                web = HttpApi.Build(settings, new(address, httpPort), new HostedSilo(silo.Services, joined.Task));
                await web.StartAsync(stop);
            }

            await JoinAsync(silo, settings, stop);
            joined.SetResult();
            LogStart(logger, settings, address, hasMutualTls: tls is not null);

            await ServeAsync(silo, web, TimeSpan.FromSeconds(settings.DrainSeconds), stop);
            redis?.Dispose();
            Stopped(logger);
        }
        finally
        {
            // This writes the lines that are still queued.
            logProviders.ForEach(provider => provider.Dispose());
        }
    }

    private static async Task JoinAsync(IHost silo, SiloSettings settings, CancellationToken stop)
    {
        // Orleans would try for minutes to write itself into a Redis that takes no writes.
        if (silo.Services.GetService<RedisMonitor>() is { } monitor && await monitor.WhyNoWritesAsync() is { } cause)
        {
            throw new ClusterUnavailableException(
                $"cannot use Redis at {settings.Connection.Redis}, which must be a primary with room: {cause}");
        }

        try
        {
            if (silo.Services.GetService<MembershipWatchdog>() is { } watchdog)
                await watchdog.LogNewRedisWarningsAsync();
            await silo.StartAsync(stop).WaitAsync(stop);
        }
        catch (Exception exception) when (!stop.IsCancellationRequested)
        {
            throw new ClusterUnavailableException(
                $"the silo could not join the cluster: {exception.GetBaseException().Message}",
                exception);
        }
    }

    private static async Task ServeAsync(IHost silo, IHost? web, TimeSpan drainTime, CancellationToken stop)
    {
        var shutdown = new SiloShutdown(silo, web, drainTime, silo.Services.GetRequiredService<TimeProvider>());
        if (await WaitForStopOrLossAsync(silo, stop) is { } loss)
        {
            // A drain would write checkpoints into records that may by now be another cluster's.
            await shutdown.StopServingAsync();
            throw new ClusterUnavailableException(
                $"{loss}; this silo ends, so that two clusters never work on the same records; start it again");
        }

        if (!await shutdown.DrainAsync())
        {
            throw new ClusterUnavailableException(
                $"the silo could not hand over its work within drainSeconds ({drainTime.TotalSeconds} s), "
                    + "as when Redis is away or full; its jobs resume from their last checkpoints");
        }
    }

    /// <summary>Gives why the silo has lost its membership; null if it is to stop for another reason.</summary>
    private static async Task<string?> WaitForStopOrLossAsync(IHost silo, CancellationToken stop)
    {
        var lifetime = silo.Services.GetRequiredService<IHostApplicationLifetime>();
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(stop, lifetime.ApplicationStopping);

        // A silo without Redis never loses its membership.
        var never = new TaskCompletionSource<string>().Task;
        var loss = silo.Services.GetService<MembershipWatchdog>()?.RunAsync(stopping.Token) ?? never;
        await ((Task)loss.WaitAsync(stopping.Token)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return loss.IsCompletedSuccessfully ? loss.Result : null;
    }

    /// <summary>Finds a port that is taken before the silo has written itself into the cluster.</summary>
    private static void CheckPortsAreFree(SiloSettings settings, IPAddress address)
    {
        int?[] ports = [settings.Port, settings.GatewayPort, settings.HttpPort];
        foreach (var port in ports.OfType<int>())
        {
            var endpoint = new IPEndPoint(address, port);
            try
            {
                using var socket = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
                socket.Bind(endpoint);
            }
            catch (SocketException exception)
            {
                throw new IOException(
                    $"cannot listen on {endpoint}: {exception.Message}; "
                        + $"choose another with {Mention.SiloAddress}, {Mention.SiloPort}, "
                        + $"{Mention.SiloGatewayPort} or {Mention.SiloHttpPort}",
                    exception);
            }
        }
    }

    private static IHost Build(
        SiloSettings settings,
        IPAddress address,
        ClusterTls? tls,
        RedisConnections? redis,
        Task joined)
    {
        var builder = QuietHost.CreateBuilder();
        builder.Services.Configure<HostOptions>(host =>
            host.ShutdownTimeout = TimeSpan.FromSeconds(settings.DrainSeconds));
        builder.AddSiloTelemetry(settings, joined);
        builder.UseOrleans(silo => silo.JoinCluster(settings, address, tls, redis).AddMapfGrains(settings));
        return builder.Build();
    }

    private static void LogStart(ILogger logger, SiloSettings settings, IPAddress address, bool hasMutualTls)
    {
        var endpoint = new IPEndPoint(address, settings.Port);
        var redis = settings.Connection.Redis ?? "none, so jobs end with this silo";
        Ready(logger, endpoint, settings.GatewayPort, settings.Workers, redis);

        var hasPlainHttp = settings is { HttpPort: not null, HttpCertificate: null };
        if (!IPAddress.IsLoopback(address) && (!hasMutualTls || hasPlainHttp))
            Insecure(logger, address);
    }

    [LoggerMessage(
        LogLevel.Information,
        "Silo {Silo} is ready; gateway port: {Gateway}, workers: {Workers}, Redis: {Redis}")]
    private static partial void Ready(ILogger logger, IPEndPoint silo, int gateway, int workers, string redis);

    [LoggerMessage(
        LogLevel.Warning,
        "Listening on {Address} without TLS: whoever reaches or overhears it controls the cluster")]
    private static partial void Insecure(ILogger logger, IPAddress address);

    [LoggerMessage(LogLevel.Information, "The silo has stopped")]
    private static partial void Stopped(ILogger logger);
}
