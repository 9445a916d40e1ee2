using System.Net;
using DistributedMapf.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;

namespace DistributedMapf.Silo;

/// <summary>The HTTP API of docs/http.md. It is a client like any other: each route is a call of the SDK.</summary>
internal static class HttpApi
{
    /// <summary>Long enough for a dead silo to be replaced; after it the caller gets 503, and may try another.</summary>
    private static readonly TimeSpan RetryTimeout = TimeSpan.FromSeconds(15);

    /// <exception cref="InputException">The certificate is missing or wrong.</exception>
    public static void AddHttpApi(this WebApplicationBuilder builder, SiloSettings settings, IPEndPoint endpoint)
    {
        var https = Https(settings);
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = Body.SmallBytes;
            kestrel.Listen(endpoint, listener => _ = https is null ? listener : listener.UseHttps(https));
        });
        builder.Services
            .AddSingleton(settings)
            .AddSingleton(provider => new MapfClient(new(provider.GetRequiredService<IGrainFactory>(), RetryTimeout)))
            .AddRouting()
            .Configure<RouteHandlerOptions>(handlers => handlers.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json => HttpJson.Configure(json.SerializerOptions))
            .AddRateLimiter(limiter => RateLimits.Configure(limiter, settings))
            .AddOpenApi(options => ApiDocument.Configure(options));
    }

    public static void UseHttpApi(this WebApplication application, SiloSettings settings)
    {
        application.Use(Problems.CatchAsync);
        application.UseRouting();
        application.UseRateLimiter();
        application.Use(new Doorkeeper(settings.Token).AdmitAsync);
        application.MapSiloHealth();
        application.MapOpenApi();
        application.MapGroup("/v1/jobs").WithTags("jobs").MapJobs();
        application.MapGroup("/v1/executions").WithTags("executions").MapExecutions();
    }

    private static HttpsConnectionAdapterOptions? Https(SiloSettings settings)
    {
        if (settings.HttpCertificate is not { } file)
            return null;
        return new()
        {
            ServerCertificate = ClusterTls.ReadWithKey(file, settings.HttpCertificateKey ?? file),
            ServerCertificateChain = ClusterTls.TrustOnly(file).CustomTrustStore,
        };
    }
}
