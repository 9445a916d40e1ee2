namespace DistributedMapf.Work;

/// <summary>Tracks which worker holds which of a round's numbered tasks, so that each is merged exactly once.</summary>
internal sealed class WorkBoard
{
    private readonly Dictionary<int, (long Lease, int Task)> held = [];
    private readonly HashSet<int> workers = [];
    private readonly PriorityQueue<int, int> waiting = new();
    private long leases;

    public bool IsClear => waiting.Count == 0 && held.Count == 0;

    public void Post(int task) => waiting.Enqueue(task, task);

    /// <summary>Drops every task; replies to those in flight will be ignored.</summary>
    public void Clear()
    {
        waiting.Clear();
        held.Clear();
    }

    public void Join(int worker) => workers.Add(worker);

    public void Lose(int worker)
    {
        workers.Remove(worker);
        if (held.Remove(worker, out var lost))
            Post(lost.Task);
    }

    /// <summary>Gives an idle worker the lowest task that waits.</summary>
    public bool TryLease(int worker, out long lease, out int task)
    {
        (lease, task) = (0, 0);
        if (!workers.Contains(worker) || held.ContainsKey(worker) || !waiting.TryDequeue(out task, out _))
            return false;
        lease = ++leases;
        held[worker] = (lease, task);
        return true;
    }

    /// <summary>False for a reply that is repeated or comes from a lost worker.</summary>
    public bool TryReturn(int worker, long lease, out int task)
    {
        var known = held.TryGetValue(worker, out var holding) && holding.Lease == lease;
        task = holding.Task;
        return known && held.Remove(worker);
    }
}
