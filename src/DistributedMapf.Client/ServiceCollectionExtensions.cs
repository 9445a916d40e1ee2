using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace DistributedMapf.Client;

/// <summary>Dependency injection.</summary>
public static class ServiceCollectionExtensions
{
    /// <summary>
    /// Adds one shared <see cref="MapfClient"/>. It connects at its first call, so the application starts even while
    /// the cluster is down.
    /// </summary>
    /// <param name="services">The application's services.</param>
    /// <param name="configure">
    /// Sets the options; null if they are bound elsewhere, as from a configuration section.
    /// </param>
    public static IServiceCollection AddMapfClient(
        this IServiceCollection services,
        Action<MapfClientOptions>? configure = null)
    {
        services.AddOptions<MapfClientOptions>().Configure(options => configure?.Invoke(options));
        services.TryAddSingleton(provider =>
        {
            var options = provider.GetRequiredService<IOptions<MapfClientOptions>>().Value;
            return new MapfClient(new GrainCaller(options, provider.GetService<ILoggerFactory>()));
        });
        return services;
    }
}
