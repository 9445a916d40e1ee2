using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace DistributedMapf.Client;

/// <summary>Makes grain calls: connects when first needed, repeats what the cluster dropped, and turns refusals into the SDK's errors.</summary>
internal sealed class ClusterLink : IAsyncDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    /// <summary>Keeps a retry time-out without end within the range of a timer.</summary>
    private static readonly TimeSpan LongestAttempt = TimeSpan.FromDays(1);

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

    /// <summary>The first attempt may take as long as its call does, as a large request needs; the repeats end with the time for them.</summary>
    public async Task<T> CallAsync<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        Exception? failure = null;
        for (var pause = FirstPause; ; pause = Shorter(pause * 2, LongestPause))
        {
            var grains = (await ConnectAsync(cancellation).ConfigureAwait(false)).Grains;
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return await call(grains).WaitAsync(failure is null ? Timeout.InfiniteTimeSpan : Left(), cancellation).ConfigureAwait(false);
            }
            catch (RefusalException refusal) when (refusal.Refusal != Refusal.Lost)
            {
                throw ErrorOf(refusal);
            }
            catch (Exception exception) when (!cancellation.IsCancellationRequested)
            {
                // A time-out says less about the cause than the failure before it.
                failure = exception is TimeoutException ? failure ?? exception : exception;
            }

            await Task.Delay(Shorter(pause, Left()), cancellation).ConfigureAwait(false);
            if (Left() < FirstPause)
                throw new ClusterUnavailableException($"the cluster has not answered for {clock.Elapsed.TotalSeconds:0} s: {failure.Message}", failure);
        }

        TimeSpan Left() => clock.Elapsed < retryTimeout ? Shorter(retryTimeout - clock.Elapsed, LongestAttempt) : TimeSpan.Zero;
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

    private static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private static Exception ErrorOf(RefusalException refusal) => refusal.Refusal switch
    {
        Refusal.QueueFull => new QueueFullException(refusal.Message),
        Refusal.NotFound => new JobNotFoundException(refusal.Message),
        Refusal.NoExecution => new ExecutionNotFoundException(refusal.Message),
        Refusal.Overrun => new OverrunException(refusal.Message),
        Refusal.Conflict => new ConflictException(refusal.Message),
        _ => new InputException(refusal.Message) { IsTooLarge = refusal.Refusal == Refusal.TooLarge },
    };
}
