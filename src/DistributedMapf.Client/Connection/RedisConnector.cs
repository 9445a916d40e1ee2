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
            _ = connecting.ContinueWith(late => late.Result.Dispose(), CancellationToken.None, TaskContinuationOptions.OnlyOnRanToCompletion, TaskScheduler.Default);
            if (exception is not (RedisException or RedisTimeoutException))
                throw;
            throw new ClusterUnavailableException($"cannot use Redis at {options.Redis}: {Explain(exception, options)}", exception);
        }
    }

    private static ConfigurationOptions Configure(MapfClientOptions options, ClusterTls? tls)
    {
        var (host, port) = HostPort.Parse(options.Redis ?? "", "Redis");
        var configuration = new ConfigurationOptions
        {
            EndPoints = { IPAddress.TryParse(host, out var address) ? new IPEndPoint(address, port) : new DnsEndPoint(host, port) },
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
        var trust = options.RedisAuthority is null ? null : ClusterTls.TrustOnly(options.RedisAuthority);
        if (options.RedisTls)
            configuration.SslClientAuthenticationOptions = _ => new SslClientAuthenticationOptions { TargetHost = host, CertificateChainPolicy = trust?.Clone(), ClientCertificates = tls is null ? null : [tls.Certificate] };
        return configuration;
    }

    private static string Explain(Exception exception, MapfClientOptions options)
    {
        var text = exception.ToString();
        if (text.Contains(nameof(AuthenticationException), StringComparison.Ordinal))
            return "the TLS handshake failed; check its certificate, and the authority given for it";
        if (text.Contains("NOAUTH", StringComparison.Ordinal) || text.Contains("WRONGPASS", StringComparison.Ordinal) || exception is RedisConnectionException { FailureType: ConnectionFailureType.AuthenticationFailure })
            return options.RedisPassword is null ? "it asks for a password" : "it refused the user or password";
        return $"it does not answer; check that it is running, that it is no Sentinel, and that it {(options.RedisTls ? "speaks" : "does not ask for")} TLS";
    }
}
