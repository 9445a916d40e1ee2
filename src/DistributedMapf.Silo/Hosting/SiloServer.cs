using System.Net;
using System.Net.Sockets;
using DistributedMapf.Client;
using DistributedMapf.Grains;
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
    /// The cluster cannot be joined, has forgotten this silo, or could not be left in time. The silo may then still be at
    /// work, so the caller must end the process.
    /// </exception>
    /// <exception cref="IOException">A port cannot be opened.</exception>
    public static async Task RunAsync(SettingsReader reader, CancellationToken stop)
    {
        var (settings, address) = (reader.Settings, SettingsCheck.Check(reader));
        var tls = ClusterTls.Load(settings.Connection);
        foreach (var port in new[] { settings.Port, settings.GatewayPort, settings.HttpPort }.OfType<int>())
            Probe(new(address, port));
        var redis = settings.Connection.Redis is null ? null : await RedisConnections.OpenAsync(settings.Connection, tls, stop);
        settings.Durable = redis is not null;

        var joined = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var silo = Build(settings, address, tls, redis, joined.Task);
        var logger = silo.Services.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(SiloServer));
        var logs = silo.Services.GetServices<ILoggerProvider>().ToList();
        try
        {
            var web = settings.HttpPort is { } httpPort ? HttpApi.Build(settings, new(address, httpPort), new(silo.Services, joined.Task)) : null;
            await (web?.StartAsync(stop) ?? Task.CompletedTask);
            await JoinAsync(silo, settings, stop);
            joined.SetResult();
            Ready(logger, new(address, settings.Port), settings.GatewayPort, settings.Workers, settings.Connection.Redis ?? "none, so jobs end with this silo");
            if ((tls is null || settings is { HttpPort: not null, HttpCertificate: null }) && !IPAddress.IsLoopback(address))
                Insecure(logger, address);

            await ServeAsync(silo, web, TimeSpan.FromSeconds(settings.DrainSeconds), stop);
            redis?.Dispose();
            Stopped(logger);
        }
        finally
        {
            // This writes the lines that are still queued.
            logs.ForEach(log => log.Dispose());
        }
    }

    private static async Task JoinAsync(IHost silo, SiloSettings settings, CancellationToken stop)
    {
        // Orleans would try for minutes to write itself into a Redis that takes no writes.
        if (silo.Services.GetService<RedisMonitor>() is { } monitor && await monitor.WhyNoWritesAsync() is { } cause)
            throw new ClusterUnavailableException($"cannot use Redis at {settings.Connection.Redis}, which must be a primary with room: {cause}");
        try
        {
            await (silo.Services.GetService<RedisWatch>()?.ReviewSettingsAsync() ?? Task.CompletedTask);
            await silo.StartAsync(stop).WaitAsync(stop);
        }
        catch (Exception exception) when (!stop.IsCancellationRequested)
        {
            throw new ClusterUnavailableException($"the silo could not join the cluster: {exception.GetBaseException().Message}", exception);
        }
    }

    private static async Task ServeAsync(IHost silo, IHost? web, TimeSpan drainTime, CancellationToken stop)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop, silo.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping);
        var watching = silo.Services.GetService<RedisWatch>()?.RunAsync(ending.Token) ?? new TaskCompletionSource<string>().Task;
        await ((Task)watching.WaitAsync(ending.Token)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (watching.IsCompletedSuccessfully)
        {
            // A drain would write checkpoints into records that may by now be another cluster's.
            await Drain.TakeLeaveAsync(silo, web, drainTime);
            throw new ClusterUnavailableException($"{watching.Result}; this silo ends, so that two clusters never work on the same records; start it again");
        }

        if (!await Drain.RunAsync(silo, web, drainTime))
        {
            throw new ClusterUnavailableException(
                $"the silo could not hand over its work within drainSeconds ({drainTime.TotalSeconds} s), as when Redis is away or full; its jobs resume from their last checkpoints");
        }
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

    private static IHost Build(SiloSettings settings, IPAddress address, ClusterTls? tls, RedisConnections? redis, Task joined)
    {
        var builder = QuietHost.CreateBuilder();
        builder.Services.Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromSeconds(settings.DrainSeconds));
        builder.AddSiloTelemetry(settings, joined);
        builder.UseOrleans(silo => silo.JoinCluster(settings, address, tls, redis).AddMapfGrains(settings));
        return builder.Build();
    }

    [LoggerMessage(LogLevel.Information, "Silo {Silo} is ready; gateway port: {Gateway}, workers: {Workers}, Redis: {Redis}")]
    private static partial void Ready(ILogger logger, IPEndPoint silo, int gateway, int workers, string redis);

    [LoggerMessage(LogLevel.Warning, "Listening on {Address} without TLS: whoever reaches or overhears it controls the cluster")]
    private static partial void Insecure(ILogger logger, IPAddress address);

    [LoggerMessage(LogLevel.Information, "The silo has stopped")]
    private static partial void Stopped(ILogger logger);
}
