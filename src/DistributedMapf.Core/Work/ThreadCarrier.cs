using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;

namespace DistributedMapf.Work;

/// <summary>
/// Runs a computation on threads of this process. Each worker's thread calls the coordinator itself, under one lock,
/// so a hand-over costs no thread switch. The calling thread keeps the time limit and reports progress.
/// A worker that is slow to notice the end is not waited for: its reply is dropped, and its thread ends by itself.
/// </summary>
internal sealed class ThreadCarrier
{
    private const int SpinsBeforeSleep = 2000;
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>How long the end waits for workers' last replies.</summary>
    private static readonly TimeSpan GracePeriod = TimeSpan.FromMilliseconds(100);

    // The gate guards the coordinator and isClosed. Idle workers wait on it for the next merge.
    private readonly object gate = new();
    private readonly ICoordinator coordinator;
    private readonly CancellationTokenSource finish;
    private readonly TimeProvider clock;
    private ExceptionDispatchInfo? failure;
    private volatile int mergeCount;

    /// <summary>Once set, the coordinator belongs to the calling thread alone, and late replies are dropped.</summary>
    private bool isClosed;

    private ThreadCarrier(ICoordinator coordinator, CancellationTokenSource finish, TimeProvider clock)
    {
        this.coordinator = coordinator;
        this.finish = finish;
        this.clock = clock;
    }

    /// <summary>Runs to the end. A time limit or cancellation gives the best result so far, not an exception.</summary>
    /// <param name="computation">What to run.</param>
    /// <param name="workers">How many threads to use.</param>
    /// <param name="progress">Told of the progress ten times a second.</param>
    /// <param name="cancellation">Ends the run early.</param>
    /// <param name="clock">
    /// Measures the time limit and the running time; null for the system's. It is read at least ten times a second.
    /// </param>
    [SuppressMessage("Design", "CA1068", Justification = "Only tests give a clock, so it comes last and is optional.")]
    public static TResult Run<TResult>(
        IComputation<TResult> computation,
        int workers,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation,
        TimeProvider? clock = null)
    {
        clock ??= TimeProvider.System;
        var startedAt = clock.GetTimestamp();
        var coordinator = computation.CreateCoordinator();

        // A worker may still use the source after this call, so only its link to the caller's token is disposed of.
        var finish = new CancellationTokenSource();
        using var link = cancellation.Register(finish.Cancel);
        var carrier = new ThreadCarrier(coordinator, finish, clock);
        var threads = carrier.Start(computation, workers);
        try
        {
            carrier.WaitForEnd(startedAt, computation.TimeLimit ?? TimeSpan.MaxValue, progress);
        }
        finally
        {
            carrier.Close(threads);
        }

        carrier.failure?.Throw();
        if (!coordinator.IsFinished)
            coordinator.Stop(cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.TimeLimit);
        return coordinator.Result(clock.GetElapsedTime(startedAt));
    }

    private Thread[] Start(IComputation computation, int workers)
    {
        var threads = new Thread[workers];
        for (var id = 0; id < workers; id++)
        {
            var worker = id;
            coordinator.Join(worker);
            threads[id] = new(() => Work(computation, worker)) { IsBackground = true, Name = "dmapf worker" };
        }

        foreach (var thread in threads)
            thread.Start();
        return threads;
    }

    private void WaitForEnd(long startedAt, TimeSpan limit, IProgress<JobProgress>? progress)
    {
        while (true)
        {
            var left = limit - clock.GetElapsedTime(startedAt);
            if (left <= TimeSpan.Zero)
                return;
            var isFinished = finish.Token.WaitHandle.WaitOne(left < ProgressInterval ? left : ProgressInterval);
            if (isFinished)
                return;
            progress?.Report(ReadProgress());
        }
    }

    private JobProgress ReadProgress()
    {
        lock (gate)
            return coordinator.Progress;
    }

    private void Close(Thread[] threads)
    {
        finish.Cancel();
        lock (gate)
            Monitor.PulseAll(gate);
        var closingAt = clock.GetTimestamp();
        foreach (var thread in threads)
        {
            var left = GracePeriod - clock.GetElapsedTime(closingAt);
            thread.Join(left > TimeSpan.Zero ? left : TimeSpan.Zero);
        }

        lock (gate)
            isClosed = true;
    }

    private void Work(IComputation computation, int id)
    {
        try
        {
            IWorker? worker = null;
            while (NextLease(id) is { } lease)
            {
                worker ??= computation.CreateWorker();
                var reply = worker.Run(lease.Request, finish.Token);
                lock (gate)
                {
                    if (isClosed)
                        return;
                    coordinator.Merge(id, lease.Number, reply);
                    mergeCount++;
                    Monitor.PulseAll(gate);
                }
            }
        }
        catch (OperationCanceledException) when (finish.IsCancellationRequested)
        {
            // The lease is abandoned; the coordinator still counts it as not done.
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
        }
        finally
        {
            finish.Cancel();
        }
    }

    /// <summary>Waits until the coordinator has work for this worker; null once the run is over.</summary>
    private Lease? NextLease(int id)
    {
        while (true)
        {
            int mergesSeen;
            lock (gate)
            {
                if (finish.IsCancellationRequested || coordinator.IsFinished)
                    return null;
                if (coordinator.Next(id) is { } lease)
                    return lease;
                mergesSeen = mergeCount;
            }

            // Batches end within microseconds of each other, sooner than a sleeping thread wakes.
            for (var spin = 0; spin < SpinsBeforeSleep && mergesSeen == mergeCount; spin++)
                Thread.SpinWait(2);
            lock (gate)
            {
                if (mergesSeen == mergeCount && !finish.IsCancellationRequested)
                    Monitor.Wait(gate);
            }
        }
    }
}
