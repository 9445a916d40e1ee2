namespace DistributedMapf.Work;

/// <summary>Leases numbered tasks, the lowest first, and queues a lost worker's task again.</summary>
internal sealed class WorkBoard
{
    private readonly LeaseBook<int> leases = new();
    private readonly PriorityQueue<int, int> waiting = new();

    public bool IsClear => waiting.Count == 0 && leases.InFlightCount == 0;

    public void Post(int task) => waiting.Enqueue(task, task);

    /// <summary>Drops every task. Replies to those in flight will be ignored.</summary>
    public void Clear()
    {
        waiting.Clear();
        leases.AbandonAll();
    }

    public void Join(int worker) => leases.Join(worker);

    public void Lose(int worker)
    {
        if (leases.Lose(worker, out var task))
            Post(task);
    }

    /// <summary>Gives an idle worker the lowest task that waits.</summary>
    public bool TryLease(int worker, out long lease, out int task)
    {
        lease = 0;
        task = 0;
        if (!leases.IsIdle(worker) || !waiting.TryDequeue(out task, out _))
            return false;
        lease = leases.Issue(worker, task);
        return true;
    }

    /// <summary>False for a reply that is repeated or comes from a lost worker.</summary>
    public bool TryReturn(int worker, long lease, out int task) => leases.TryReturn(worker, lease, out task);
}
