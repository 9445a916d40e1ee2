using System.Net;
using System.Net.Security;
using System.Security.Authentication;
using StackExchange.Redis;

namespace DistributedMapf.Client;

/// <summary>Opens a connection to Redis. Orleans is handed it ready-made, and so never sees the password.</summary>
internal static class RedisConnector
{
    private const int TimeoutMilliseconds = 5000;
    private const int ReconnectMilliseconds = 500;

    /// <exception cref="ClusterUnavailableException">Redis cannot be reached, or refuses.</exception>
    public static async Task<IConnectionMultiplexer> ConnectAsync(
        MapfClientOptions options,
        ClusterTls? tls,
        Action<ConfigurationOptions>? adjust,
        CancellationToken cancellation)
    {
        var configuration = Configure(options, tls);
        adjust?.Invoke(configuration);
        var connecting = ConnectionMultiplexer.ConnectAsync(configuration);
        try
        {
            var redis = await connecting.WaitAsync(cancellation).ConfigureAwait(false);
            await redis.GetDatabase().PingAsync().WaitAsync(cancellation).ConfigureAwait(false);
            return redis;
        }
        catch (Exception exception)
        {
            DisposeOnceOpen(connecting);
            if (exception is not (RedisException or RedisTimeoutException))
                throw;
            var cause = Explain(exception, options);
            throw new ClusterUnavailableException($"cannot use Redis at {options.Redis}: {cause}", exception);
        }
    }

    /// <summary>
    /// An attempt to connect cannot be cancelled, so it may still succeed after its caller has given up.
    /// </summary>
    private static void DisposeOnceOpen(Task<ConnectionMultiplexer> connecting) => _ = connecting.ContinueWith(
        opened => opened.Result.Dispose(),
        CancellationToken.None,
        TaskContinuationOptions.OnlyOnRanToCompletion,
        TaskScheduler.Default);

    private static ConfigurationOptions Configure(MapfClientOptions options, ClusterTls? tls)
    {
        var (host, port) = HostPort.Parse(options.Redis ?? "", "Redis");
        EndPoint endpoint = IPAddress.TryParse(host, out var address)
            ? new IPEndPoint(address, port)
            : new DnsEndPoint(host, port);
        var configuration = new ConfigurationOptions
        {
            EndPoints = { endpoint },
            User = options.RedisUser,
            Password = options.RedisPassword,
            Ssl = options.RedisTls,
            ClientName = "dmapf",
            ConnectTimeout = TimeoutMilliseconds,
            AsyncTimeout = TimeoutMilliseconds,
            ConnectRetry = 1,
            ReconnectRetryPolicy = new LinearRetry(ReconnectMilliseconds),
            IncludeDetailInExceptions = false,
        };
        if (options.RedisAuthority is not null && !options.RedisTls)
            throw new InputException("an authority for Redis is set, but TLS to Redis is off; turn it on too");
        if (!options.RedisTls)
            return configuration;

        var trust = options.RedisAuthority is null ? null : ClusterTls.TrustOnly(options.RedisAuthority);
        configuration.SslClientAuthenticationOptions = _ => new SslClientAuthenticationOptions
        {
            TargetHost = host,
            CertificateChainPolicy = trust?.Clone(),
            ClientCertificates = tls is null ? null : [tls.Certificate],
        };
        return configuration;
    }

    private static string Explain(Exception failure, MapfClientOptions options)
    {
        // The library reports a failed handshake as an authentication failure too, so that is ruled out first.
        var causes = CausesOf(failure).ToList();
        if (causes.Exists(cause => cause is AuthenticationException))
            return "the TLS handshake failed; check its certificate, and the authority given for it";
        if (causes.Exists(RefusesCredentials))
            return options.RedisPassword is null ? "it asks for a password" : "it refused the user or password";
        var tlsRule = options.RedisTls ? "speaks TLS" : "does not ask for TLS";
        return $"it does not answer; check that it is running, that it is no Sentinel, and that it {tlsRule}";
    }

    private static bool RefusesCredentials(Exception cause) => cause
        is RedisServerException { Kind: RedisErrorKind.NoAuth or RedisErrorKind.WrongPass }
        or RedisConnectionException { FailureType: ConnectionFailureType.AuthenticationFailure };

    /// <summary>An exception and all that lie within it.</summary>
    private static IEnumerable<Exception> CausesOf(Exception? exception) => exception switch
    {
        null => [],
        AggregateException several => several.InnerExceptions.SelectMany(CausesOf),
        _ => CausesOf(exception.InnerException).Prepend(exception),
    };
}
