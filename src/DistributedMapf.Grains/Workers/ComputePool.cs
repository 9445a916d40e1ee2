using System.Runtime.CompilerServices;

namespace DistributedMapf.Grains;

/// <summary>
/// A silo's compute threads. They are not the thread pool's, so calls and probes are answered while every core is busy.
/// Scheduling is fair queueing: a free thread serves the job that has had least time, so jobs get equal time however
/// long their work items are.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    /// <summary>
    /// A job's next item is a round trip away when its last one ends. A thread waits this long for it before it turns
    /// to a job that has had more time; otherwise short items would each queue behind a long one.
    /// </summary>
    private static readonly TimeSpan AnticipationTime = TimeSpan.FromMilliseconds(3);

    /// <summary>
    /// How far an idle job may fall behind the others, and so for how long it can later shut them out.
    /// </summary>
    private static readonly TimeSpan MostCredit = TimeSpan.FromMilliseconds(200);

    private readonly object gate = new();
    private readonly List<WorkItem> waiting = [];
    private readonly TimeProvider time;

    /// <summary>The most time that any job had had when one of its items was started. It never falls.</summary>
    private TimeSpan virtualTime;
    private bool disposed;

    public ComputePool(int threads, TimeProvider time)
    {
        this.time = time;
        for (var thread = 0; thread < threads; thread++)
            new Thread(Serve) { IsBackground = true, Name = "dmapf compute" }.UnsafeStart();
    }

    public Task<T> RunAsync<T>(ComputeShare share, Func<T> work)
    {
        var outcome = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            if (share.Served < virtualTime - MostCredit)
                share.Served = virtualTime - MostCredit;
            waiting.Add(new(share, Complete));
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

    /// <summary>The threads end once they have done the items that are waiting.</summary>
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
        ComputeShare? lastServed = null;
        do
            lastServed = ServeNext(lastServed);
        while (lastServed is not null);
    }

    /// <summary>
    /// Does the next item and gives its job's share, or null once the pool has ended. It is never inlined, so that an
    /// idle thread holds no reference to the last item, and thereby to a job's memory.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ComputeShare? ServeNext(ComputeShare? lastServed)
    {
        if (TakeNext(lastServed) is not { } item)
            return null;
        var start = time.GetTimestamp();
        item.Share.Run(item.Work);
        lock (gate)
            item.Share.Served += time.GetElapsedTime(start);
        return item.Share;
    }

    private WorkItem? TakeNext(ComputeShare? lastServed)
    {
        var start = time.GetTimestamp();
        lock (gate)
        {
            while (waiting.Count > 0 || !disposed)
            {
                if (waiting.Count == 0)
                {
                    Monitor.Wait(gate);
                    continue;
                }

                var next = IndexOfLeastServed();
                var item = waiting[next];
                var isLastJobOwedMore = lastServed?.Served < item.Share.Served;
                if (isLastJobOwedMore && time.GetElapsedTime(start) < AnticipationTime)
                {
                    // The clock decides when the wait is over; this only sets how often it is read.
                    Monitor.Wait(gate, millisecondsTimeout: 1);
                    continue;
                }

                waiting.RemoveAt(next);
                if (item.Share.Served > virtualTime)
                    virtualTime = item.Share.Served;
                return item;
            }
        }

        return null;
    }

    /// <summary>Among equals, the item that has waited longest.</summary>
    private int IndexOfLeastServed()
    {
        var least = 0;
        for (var index = 1; index < waiting.Count; index++)
        {
            if (waiting[index].Share.Served < waiting[least].Share.Served)
                least = index;
        }

        return least;
    }

    private readonly record struct WorkItem(ComputeShare Share, Action Work);
}
