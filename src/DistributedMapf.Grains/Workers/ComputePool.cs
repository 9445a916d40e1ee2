using System.Diagnostics;

namespace DistributedMapf.Grains;

/// <summary>
/// A silo's compute threads. They are not the thread pool's, so calls and probes are answered while every core is busy.
/// Jobs get equal time, however long their pieces are: a free thread serves the job that has had least.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    /// <summary>
    /// A job's next piece is a round trip away when its last one ends. A thread waits this long for it before it
    /// turns to a job that has had more time; otherwise short pieces would each queue behind a long one.
    /// </summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(3);

    /// <summary>How far a job may fall behind while it has nothing to do, and so how long it can later shut others out.</summary>
    private static readonly TimeSpan Credit = TimeSpan.FromMilliseconds(200);

    private readonly object gate = new();
    private readonly List<(ComputeShare Share, Action Work)> waiting = [];
    private TimeSpan leastServed;
    private bool disposed;

    public ComputePool(int threads)
    {
        for (var thread = 0; thread < threads; thread++)
            new Thread(Serve) { IsBackground = true, Name = "dmapf compute" }.UnsafeStart();
    }

    public Task<T> RunAsync<T>(ComputeShare share, Func<T> work)
    {
        var outcome = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            if (share.Served < leastServed - Credit)
                share.Served = leastServed - Credit;
            waiting.Add((share, Complete));
            Monitor.PulseAll(gate);
        }

        return outcome.Task;

        void Complete()
        {
            try
            {
                outcome.SetResult(work());
            }
            catch (Exception exception)
            {
                outcome.SetException(exception);
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            Monitor.PulseAll(gate);
        }
    }

    private void Serve()
    {
        ComputeShare? last = null;
        while (ServeOne(ref last))
        {
        }
    }

    /// <summary>A method of its own, so that an idle thread holds no reference to the last job's memory.</summary>
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    private bool ServeOne(ref ComputeShare? last)
    {
        if (Take(last) is not var (share, work))
            return false;
        var start = Stopwatch.GetTimestamp();
        share.Run(work);
        lock (gate)
            share.Served += Stopwatch.GetElapsedTime(start);
        last = share;
        return true;
    }

    private (ComputeShare Share, Action Work)? Take(ComputeShare? last)
    {
        var start = Stopwatch.GetTimestamp();
        lock (gate)
        {
            while (waiting.Count > 0 || !disposed)
            {
                if (waiting.Count == 0)
                {
                    Monitor.Wait(gate);
                    continue;
                }

                var next = 0;
                for (var index = 1; index < waiting.Count; index++)
                    next = waiting[index].Share.Served < waiting[next].Share.Served ? index : next;
                var item = waiting[next];
                if (last?.Served < item.Share.Served && Stopwatch.GetElapsedTime(start) < Patience)
                {
                    Monitor.Wait(gate, 1);
                    continue;
                }

                waiting.RemoveAt(next);
                if (item.Share.Served > leastServed)
                    leastServed = item.Share.Served;
                return item;
            }
        }

        return null;
    }
}
