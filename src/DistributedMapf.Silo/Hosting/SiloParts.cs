using Microsoft.Extensions.DependencyInjection;

namespace DistributedMapf.Silo;

/// <summary>The silo as its web server sees it. The server has a host of its own, so that it can start first and be stopped in a time of its own.</summary>
/// <param name="Services">Those of the silo's host.</param>
/// <param name="Joined">Completes once the silo is a member of its cluster.</param>
internal sealed record SiloParts(IServiceProvider Services, Task Joined)
{
    public T Get<T>()
        where T : notnull => Services.GetRequiredService<T>();
}
