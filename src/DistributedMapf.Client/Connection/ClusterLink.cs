using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace DistributedMapf.Client;

/// <summary>Makes grain calls: connects when first needed, repeats what the cluster dropped, and turns refusals into the SDK's errors.</summary>
internal sealed class ClusterLink : IAsyncDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly CancellationTokenSource closing = new();
    private readonly Func<CancellationToken, Task<ClusterConnection>> connect;
    private readonly TimeSpan retryTimeout;
    private Task<ClusterConnection>? connection;

    public ClusterLink(MapfClientOptions options, ILoggerFactory? logging) =>
        (connect, retryTimeout) = (cancellation => ClusterConnection.OpenAsync(options, logging, cancellation), options.RetryTimeout);

    /// <summary>A link from inside a silo's process.</summary>
    public ClusterLink(IGrainFactory grains, TimeSpan? retryTimeout = null) =>
        (connect, this.retryTimeout) = (_ => Task.FromResult(new ClusterConnection(grains)), retryTimeout ?? new MapfClientOptions().RetryTimeout);

    public Task<ClusterConnection> ConnectAsync(CancellationToken cancellation)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(closing.IsCancellationRequested, typeof(MapfClient));
            if (connection is null || connection.IsFaulted)
                connection = Task.Run(() => connect(closing.Token), CancellationToken.None);
            return connection.WaitAsync(cancellation);
        }
    }

    public async Task<JobStatus> WatchAsync(string id, TimeSpan wait, CancellationToken cancellation) =>
        VersionedJson.Decode<JobStatus>(await CallAsync(grains => grains.GetGrain<ICoordinatorGrain>(id).Watch(wait), cancellation).ConfigureAwait(false));

    /// <summary>Calls the grain of a job or an execution.</summary>
    public Task TellAsync<TGrain>(string id, Func<TGrain, Task> call, CancellationToken cancellation)
        where TGrain : IGrainWithStringKey => CallAsync(
        async grains =>
        {
            await call(grains.GetGrain<TGrain>(id)).ConfigureAwait(false);
            return true;
        },
        cancellation);

    public async Task<T> CallAsync<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        for (var pause = FirstPause; ; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            var grains = (await ConnectAsync(cancellation).ConfigureAwait(false)).Grains;
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return await call(grains).WaitAsync(cancellation).ConfigureAwait(false);
            }
            catch (RefusalException refusal) when (refusal.Refusal != Refusal.Lost)
            {
                throw refusal.Refusal switch
                {
                    Refusal.QueueFull => new QueueFullException(refusal.Message),
                    Refusal.NotFound => new JobNotFoundException(refusal.Message),
                    Refusal.NoExecution => new ExecutionNotFoundException(refusal.Message),
                    Refusal.Overrun => new OverrunException(refusal.Message),
                    _ => new InputException(refusal.Message),
                };
            }
            catch (Exception exception) when (!cancellation.IsCancellationRequested)
            {
                if (clock.Elapsed >= retryTimeout)
                    throw new ClusterUnavailableException($"the cluster has not answered for {clock.Elapsed.TotalSeconds:0} s: {exception.Message}", exception);
            }

            await Task.Delay(pause, cancellation).ConfigureAwait(false);
        }
    }

    public async ValueTask DisposeAsync()
    {
        Task<ClusterConnection>? last;
        lock (gate)
        {
            closing.Cancel();
            (last, connection) = (connection, null);
        }

        if (last is null)
            return;
        await ((Task)last).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (last.IsCompletedSuccessfully)
            await last.Result.DisposeAsync().ConfigureAwait(false);
    }
}
