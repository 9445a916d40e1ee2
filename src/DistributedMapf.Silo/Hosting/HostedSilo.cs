using Microsoft.Extensions.DependencyInjection;

namespace DistributedMapf.Silo;

/// <summary>
/// The silo as its web server sees it. The server has a host of its own, so that it can start before the silo and have
/// its own time-out for stopping.
/// </summary>
/// <param name="Provider">The services of the silo's host.</param>
/// <param name="Joined">Completes once the silo is a member of its cluster.</param>
internal sealed record HostedSilo(IServiceProvider Provider, Task Joined)
{
    public T Get<T>()
        where T : notnull => Provider.GetRequiredService<T>();
}
