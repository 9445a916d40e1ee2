using Microsoft.Extensions.Logging;

namespace DistributedMapf.Client;

/// <summary>
/// Makes the SDK's grain calls. It connects when first needed, repeats calls that the cluster dropped, and turns
/// refusals into the SDK's errors. Thread-safe.
/// </summary>
internal sealed class GrainCaller : IAsyncDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    /// <summary>Keeps an endless retry time-out within the range of a timer.</summary>
    private static readonly TimeSpan LongestAttempt = TimeSpan.FromDays(1);

    private readonly Lock gate = new();
    private readonly CancellationTokenSource closing = new();
    private readonly Func<CancellationToken, Task<ClusterConnection>> connect;
    private readonly TimeSpan retryTimeout;
    private Task<ClusterConnection>? connection;

    /// <summary>A caller outside the cluster.</summary>
    public GrainCaller(MapfClientOptions options, ILoggerFactory? logging, TimeProvider? time = null)
    {
        Time = time ?? TimeProvider.System;
        connect = cancellation => ClusterConnection.OpenAsync(options, logging, Time, cancellation);
        retryTimeout = options.RetryTimeout;
    }

    /// <summary>A caller inside a silo's process.</summary>
    public GrainCaller(IGrainFactory grains, TimeSpan? retryTimeout = null, TimeProvider? time = null)
    {
        Time = time ?? TimeProvider.System;
        connect = _ => Task.FromResult(new ClusterConnection(grains, Time));
        this.retryTimeout = retryTimeout ?? new MapfClientOptions().RetryTimeout;
    }

    public TimeProvider Time { get; }

    /// <summary>Gives the one connection. If the last attempt to open it failed, this makes a new one.</summary>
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

    /// <summary>A job's status, which its coordinator may hold back for up to the given time.</summary>
    public async Task<JobStatus> GetJobStatusAsync(string id, TimeSpan wait, CancellationToken cancellation)
    {
        var status = await CallAsync(grains => grains.GetGrain<ICoordinatorGrain>(id).Watch(wait), cancellation)
            .ConfigureAwait(false);
        return VersionedJson.Decode<JobStatus>(status);
    }

    /// <summary>Makes a call with no result to the grain of a job or an execution.</summary>
    public Task TellAsync<TGrain>(string id, Func<TGrain, Task> call, CancellationToken cancellation)
        where TGrain : IGrainWithStringKey
    {
        return CallAsync(CallWithResultAsync, cancellation);

        async Task<bool> CallWithResultAsync(IGrainFactory grains)
        {
            await call(grains.GetGrain<TGrain>(id)).ConfigureAwait(false);
            return true;
        }
    }

    /// <summary>
    /// Makes a call, and repeats it with growing pauses until the retry time-out. Only the repeats are cut short at
    /// that time: the first attempt may take as long as Orleans allows it, which a large request needs.
    /// </summary>
    /// <exception cref="ClusterUnavailableException">No attempt was answered.</exception>
    public async Task<T> CallAsync<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellation)
    {
        var start = Time.GetTimestamp();
        var pause = FirstPause;
        Exception? failure = null;
        while (true)
        {
            var connected = await ConnectAsync(cancellation).ConfigureAwait(false);
            cancellation.ThrowIfCancellationRequested();
            try
            {
                var timeout = failure is null ? Timeout.InfiniteTimeSpan : RetryTimeLeft(start);
                return await call(connected.Grains).WaitAsync(timeout, Time, cancellation).ConfigureAwait(false);
            }
            catch (RefusalException refusal) when (refusal.Refusal != Refusal.Lost)
            {
                throw ErrorOf(refusal);
            }
            catch (Exception exception) when (!cancellation.IsCancellationRequested)
            {
                // A time-out says less about the cause than the failure before it.
                if (failure is null || exception is not TimeoutException)
                    failure = exception;
            }

            await Task.Delay(Shorter(pause, RetryTimeLeft(start)), Time, cancellation).ConfigureAwait(false);
            if (RetryTimeLeft(start) < FirstPause)
            {
                var seconds = Time.GetElapsedTime(start).TotalSeconds;
                throw new ClusterUnavailableException(
                    $"the cluster has not answered for {seconds:0} s: {failure.Message}",
                    failure);
            }

            pause = Shorter(pause * 2, LongestPause);
        }
    }

    public async ValueTask DisposeAsync()
    {
        Task<ClusterConnection>? last;
        lock (gate)
        {
            closing.Cancel();
            last = connection;
            connection = null;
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

    private TimeSpan RetryTimeLeft(long start)
    {
        var elapsed = Time.GetElapsedTime(start);
        return elapsed < retryTimeout ? Shorter(retryTimeout - elapsed, LongestAttempt) : TimeSpan.Zero;
    }
}
