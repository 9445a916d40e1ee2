using System.Collections.Concurrent;
using DistributedMapf.Work;
using Microsoft.Extensions.Logging;

namespace DistributedMapf.Grains;

/// <summary>
/// What one silo holds of one stage: the computation, which its workers share, and those workers. Thread-safe.
/// </summary>
internal sealed class LocalStage(StageId id, ComputePool pool, TimeProvider time, ILogger logger) : IDisposable
{
    /// <summary>The time within which a closed stage's memory is expected to come free.</summary>
    private static readonly TimeSpan WindDown = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<int, WorkerSlot> workers = new();
    private readonly ConcurrentQueue<WeakReference> parts = new();
    private readonly CancellationTokenSource closing = new();
    private volatile IComputation? computation;
    private volatile JobFaultException? fault;
    private long closedAt;

    public ComputeShare Share { get; } = new();

    public IJobRequest? Request { get; private set; }

    public IComputation Computation => computation ?? throw Gone();

    /// <summary>Set if the silo has evicted the stage.</summary>
    public JobFaultException? Fault => fault;

    public bool IsOpen => !closing.IsCancellationRequested;

    /// <summary>
    /// A lease in flight, or a coordinator that has not yet heard, keeps its memory after the stage is closed.
    /// </summary>
    public bool HoldsMemory => IsOpen || (WasJustClosed && parts.Any(part => part.IsAlive));

    private bool WasJustClosed => time.GetElapsedTime(Interlocked.Read(ref closedAt)) < WindDown;

    /// <summary>Counts an object's memory as the stage's for as long as it lives.</summary>
    public T Own<T>(T part)
        where T : class
    {
        parts.Enqueue(new(part));
        return part;
    }

    public async Task<LocalStage> LoadAsync(byte[] input, IComputationFactory factory)
    {
        computation = await RunAsync(_ =>
        {
            var request = (IJobRequest)VersionedJson.Decode(input, JobKinds.TypesOf(id.Kind).Request);
            Request = request;
            return Own(factory.Create(request));
        });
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
            throw ToJobFault(exception);
        }
    });

    /// <summary>
    /// Starts a worker's next lease, or finds the one that it is at. Any other turn is refused, since it means that
    /// this silo has lost the state that the worker's earlier leases built.
    /// </summary>
    public Task<LeaseReply> RunLeaseAsync(int worker, int turn, byte[] request)
    {
        var slot = workers.GetOrAdd(worker, _ => new());
        lock (slot)
        {
            if (turn == slot.Turn + 1)
            {
                slot.Reply = RunAsync(Work);
                slot.Turn = turn;
            }

            return turn == slot.Turn && slot.Reply is not null ? slot.Reply : throw Gone();
        }

        LeaseReply Work(CancellationToken cancellation)
        {
            var start = time.GetTimestamp();
            slot.Worker ??= Own(Computation.CreateWorker());
            var reply = slot.Worker.Run(request, cancellation);
            return new(reply, time.GetElapsedTime(start));
        }
    }

    /// <summary>Takes an exception of the job's own code, and logs it unless it is an expected one.</summary>
    public JobFaultException ToJobFault(Exception exception)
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

    /// <summary>Closes the stage. The token source is not disposed of, since work in flight still reads it.</summary>
    public void Dispose()
    {
        Interlocked.CompareExchange(ref closedAt, time.GetTimestamp(), 0);
        closing.Cancel();
        workers.Clear();
        computation = null;
        Request = null;
    }

    private Exception Gone() => fault is { } cause
        ? new JobFaultException(cause.Failure, cause.Message)
        : new RefusalException(Refusal.Lost, "this silo no longer holds the worker's state");

    private sealed class WorkerSlot
    {
        public IWorker? Worker { get; set; }

        /// <summary>The number of its latest lease, counted from 0.</summary>
        public int Turn { get; set; } = -1;

        public Task<LeaseReply>? Reply { get; set; }
    }
}
