using System.Collections.Concurrent;
using System.Diagnostics;
using DistributedMapf.Work;
using Microsoft.Extensions.Logging;

namespace DistributedMapf.Grains;

/// <summary>What one silo holds of one stage: the computation, which its workers share, and those workers. Thread-safe.</summary>
internal sealed class LocalStage(StageId id, ComputePool pool, ILogger logger) : IDisposable
{
    /// <summary>How long a closed stage's memory is expected to come free.</summary>
    private static readonly TimeSpan WindDown = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<int, Seat> seats = new();
    private readonly ConcurrentQueue<WeakReference> parts = new();
    private readonly CancellationTokenSource closing = new();
    private volatile IComputation? computation;
    private volatile JobFaultException? fault;
    private long closedAt;

    public ComputeShare Share { get; } = new();

    public IJobRequest? Request { get; private set; }

    public IComputation Computation => computation ?? throw Gone();

    /// <summary>Set if the silo threw the stage out.</summary>
    public JobFaultException? Fault => fault;

    public bool IsOpen => !closing.IsCancellationRequested;

    /// <summary>A lease in flight, or a coordinator that has not yet heard, keeps its memory after the stage is closed.</summary>
    public bool HoldsMemory => IsOpen || (Stopwatch.GetElapsedTime(Interlocked.Read(ref closedAt)) < WindDown && parts.Any(part => part.IsAlive));

    /// <summary>Counts an object's memory as the stage's for as long as it lives.</summary>
    public T Own<T>(T part)
        where T : class
    {
        parts.Enqueue(new(part));
        return part;
    }

    public async Task<LocalStage> LoadAsync(Task<byte[]> input, IComputationFactory factory)
    {
        var bytes = await input;
        computation = await RunAsync(_ => Own(factory.Create(Request = (IJobRequest)VersionedJson.Decode(bytes, JobKinds.TypesOf(id.Kind).Request))));
        return this;
    }

    /// <summary>Runs the job's own code on a compute thread. Whatever that throws is the job's fault.</summary>
    public Task<T> RunAsync<T>(Func<CancellationToken, T> work) => pool.RunAsync(Share, () =>
    {
        try
        {
            closing.Token.ThrowIfCancellationRequested();
            var outcome = work(closing.Token);

            // A worker may answer a cancellation with a reply, after which it must not be used again.
            closing.Token.ThrowIfCancellationRequested();
            return outcome;
        }
        catch (Exception) when (closing.IsCancellationRequested)
        {
            throw Gone();
        }
        catch (Exception exception)
        {
            throw Blame(exception);
        }
    });

    /// <summary>Starts a worker's next lease, or finds the one that it is at.</summary>
    public Task<LeaseReply> RunLeaseAsync(int worker, int turn, byte[] request)
    {
        var seat = seats.GetOrAdd(worker, _ => new());
        lock (seat)
        {
            if (turn == seat.Turn + 1)
                (seat.Turn, seat.Reply) = (turn, RunAsync(Work));
            return turn == seat.Turn && seat.Reply is not null ? seat.Reply : throw Gone();
        }

        LeaseReply Work(CancellationToken cancellation)
        {
            var start = Stopwatch.GetTimestamp();
            seat.Worker ??= Own(Computation.CreateWorker());
            return new(seat.Worker.Run(request, cancellation), Stopwatch.GetElapsedTime(start));
        }
    }

    public JobFaultException Blame(Exception exception)
    {
        if (exception is not (InputException or JobFaultException))
            logger.ComputationThrew(exception, id.Job);
        return JobFaultException.Of(exception);
    }

    /// <summary>Frees the stage's memory, and answers every later call with the fault.</summary>
    public void Evict(JobFaultException cause)
    {
        fault = cause;
        Dispose();
    }

    /// <summary>The token source has no timer and stays usable, since work in flight still reads it.</summary>
    public void Dispose()
    {
        Interlocked.CompareExchange(ref closedAt, Stopwatch.GetTimestamp(), 0);
        closing.Cancel();
        seats.Clear();
        (computation, Request) = (null, null);
    }

    private Exception Gone() => fault is { } cause
        ? new JobFaultException(cause.Failure, cause.Message)
        : new RefusalException(Refusal.Lost, "this silo no longer holds the worker's state");

    private sealed class Seat
    {
        public IWorker? Worker { get; set; }

        public int Turn { get; set; } = -1;

        public Task<LeaseReply>? Reply { get; set; }
    }
}
