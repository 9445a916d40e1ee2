using System.Net;
using DistributedMapf.Client;
using DistributedMapf.Grains;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace DistributedMapf.Silo;

/// <summary>The HTTP API of docs/http.md. It is a client like any other: each route is a call of the SDK.</summary>
internal static class HttpApi
{
    /// <summary>
    /// Long enough for a dead silo to be replaced; after it the caller gets 503, and may try another.
    /// </summary>
    private static readonly TimeSpan RetryTimeout = TimeSpan.FromSeconds(15);

    /// <exception cref="InputException">The certificate is missing or wrong.</exception>
    public static WebApplication Build(SiloSettings settings, IPEndPoint endpoint, HostedSilo silo)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.AddHttpApi(settings, endpoint, silo);
        var application = builder.Build();
        application.UseHttpApi(settings, silo);
        return application;
    }

    private static void AddHttpApi(
        this WebApplicationBuilder builder,
        SiloSettings settings,
        IPEndPoint endpoint,
        HostedSilo silo)
    {
        var https = HttpsOptionsOf(settings);
        var time = silo.Get<TimeProvider>();
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = RequestBodyReader.SmallBytes;
            kestrel.Listen(endpoint, listener =>
            {
                if (https is not null)
                    listener.UseHttps(https);
            });
        });
        builder.Services.AddSiloHealth(silo);
        builder.Services
            .AddSingleton<IHostLifetime, QuietHost>()
            .AddSingleton(silo.Get<ILoggerFactory>())
            .AddSingleton(silo.Get<RequestIntake>())
            .AddSingleton(time)
            .AddSingleton(settings)
            .AddSingleton<SubmissionReader>()
            .AddSingleton(_ => new MapfClient(new GrainCaller(silo.Get<IGrainFactory>(), RetryTimeout, time)))
            .AddRouting()
            .Configure<RouteHandlerOptions>(handlers => handlers.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json => HttpJson.Configure(json.SerializerOptions))
            .AddRateLimiter(limiter => RateLimits.Configure(limiter, settings))
            .AddOpenApi(options => ApiDocument.Configure(options));
    }

    private static void UseHttpApi(this WebApplication application, SiloSettings settings, HostedSilo silo)
    {
        application.Use(ErrorResponses.CatchAsync);
        application.UseRouting();
        application.UseRateLimiter();
        application.Use(new AccessControl(settings.Token).AdmitAsync);
        application.Use(QueryCheck.CheckAsync);
        application.Use((context, next) => WaitUntilJoinedAsync(context, next, silo));
        application.MapSiloHealth();
        application.MapOpenApi();
        application.MapGroup("/v1/jobs").WithTags("jobs").MapJobs();
        application.MapGroup("/v1/executions").WithTags("executions").MapExecutions();
    }

    /// <summary>
    /// The health routes answer from the start, and the others wait for the silo as they would for the cluster.
    /// </summary>
    private static Task WaitUntilJoinedAsync(HttpContext context, RequestDelegate next, HostedSilo silo)
    {
        var mayProceed = silo.Joined.IsCompleted || AccessControl.AllowsAnonymous(context);
        return mayProceed ? next(context) : ProceedAfterJoiningAsync(context, next, silo);
    }

    private static async Task ProceedAfterJoiningAsync(HttpContext context, RequestDelegate next, HostedSilo silo)
    {
        var waiting = silo.Joined.WaitAsync(RetryTimeout, silo.Get<TimeProvider>(), context.RequestAborted);
        await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!silo.Joined.IsCompleted)
        {
            throw new ClusterUnavailableException(
                "this silo is still joining its cluster; call another, or again later");
        }

        await next(context);
    }

    private static HttpsConnectionAdapterOptions? HttpsOptionsOf(SiloSettings settings)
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
