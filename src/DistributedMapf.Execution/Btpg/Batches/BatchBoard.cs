using System.Diagnostics;
using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Cuts batches into leases, oldest batch first, and puts the replies together again.</summary>
/// <param name="maxWorkersWithClocks">How many workers may hold a copy of the clocks.</param>
internal sealed class BatchBoard(int maxWorkersWithClocks)
{
    /// <summary>
    /// A check costs less than a call, so smaller leases would make a large cluster slower than a small one.
    /// </summary>
    public const int FewestChecksPerLease = 16;

    private const int MostChecksPerLease = 256;
    private const int MostSeedsPerLease = 4;

    // Reviews differ widely in cost, and a pass cannot go on until its last lease is back.
    private const int MostReviewsPerLease = 16;

    private readonly LeaseBook<Slice> leases = new();
    private readonly Dictionary<int, WorkerState> workers = [];

    // Oldest first.
    private readonly List<PendingBatch> pending = [];

    public Batch Post(BatchKind kind, int[] items, ChangeLog log)
    {
        var batch = new Batch(kind, items, log);
        if (items.Length == 0)
            batch.Reply = [];
        else
            pending.Add(new(batch));
        return batch;
    }

    /// <summary>Gives a batch the reply that it had before a restart.</summary>
    public void Restore(Batch batch, byte[] reply)
    {
        batch.Reply = reply;
        pending.RemoveAll(other => other.Batch == batch);
    }

    public void Join(int worker)
    {
        leases.Join(worker);
        workers.TryAdd(worker, new());
    }

    public void Lose(int worker)
    {
        workers.Remove(worker);
        if (leases.Lose(worker, out var slice))
            slice.Source.Lost.Enqueue(slice, slice.From);
    }

    public Lease? Next(int worker)
    {
        if (!leases.IsIdle(worker))
            return null;
        var source = pending.Find(candidate => candidate.HasWork);
        if (source is null)
            return null;

        var state = workers[worker];
        if (source.Batch.NeedsClocks && !state.HasClocks)
        {
            if (workers.Values.Count(other => other.HasClocks) >= maxWorkersWithClocks)
                return null;
            state.HasClocks = true;
        }

        var slice = source.Lost.Count > 0 ? source.Lost.Dequeue() : CutSlice(source);
        return new(leases.Issue(worker, slice), RequestFor(slice, state).Encode());
    }

    public void Merge(int worker, long lease, byte[] reply)
    {
        if (!leases.TryReturn(worker, lease, out var slice))
            return;
        var source = slice.Source;
        source.Replies.Add(slice.From, reply);
        source.Answered += slice.To - slice.From;
        Debug.Assert(source.Answered <= source.Leased, "Each item is answered once.");
        if (source.Answered < source.Batch.Items.Length)
            return;

        List<byte> whole = [];
        foreach (var part in source.Replies.Values)
            whole.AddRange(part);
        source.Batch.Reply = [.. whole];
        pending.Remove(source);
    }

    /// <summary>Makes a slice's request, with what the worker lacks of the log, and records that as sent.</summary>
    private static BtpgRequest RequestFor(Slice slice, WorkerState worker)
    {
        // In a batch of checks the log goes on with a change that opens each item, so a slice starts after those of
        // the items before it.
        var batch = slice.Source.Batch;
        var snapshot = batch.Snapshot + (batch.Kind == BatchKind.Check ? slice.From : 0);

        var startsNewLog = worker.Log != batch.Log;
        var known = startsNewLog ? 0 : worker.EntriesSent;
        worker.Log = batch.Log;
        worker.EntriesSent = Math.Max(known, snapshot);
        var newEntries = batch.Log.Slice(known, worker.EntriesSent);
        return new(startsNewLog, newEntries, snapshot, batch.Kind, batch.Items[slice.From..slice.To]);
    }

    private Slice CutSlice(PendingBatch source)
    {
        // Leases shrink towards the end of the work at hand, so that workers finish together.
        var unleased = pending.Sum(other => other.Batch.Items.Length - other.Leased);
        var share = unleased / ((2 * workers.Count) - 1);
        var size = source.Batch.Kind switch
        {
            BatchKind.Check => Math.Clamp(share, FewestChecksPerLease, MostChecksPerLease),
            BatchKind.Review or BatchKind.Screen => Math.Clamp(share, 1, MostReviewsPerLease),
            _ => Math.Clamp(share, 1, MostSeedsPerLease),
        };

        var from = source.Leased;
        source.Leased = Math.Min(source.Batch.Items.Length, from + size);
        return new(source, from, source.Leased);
    }

    /// <summary>The work of one lease: the items of a batch from one index up to, but not including, another.</summary>
    private sealed record Slice(PendingBatch Source, int From, int To);

    /// <summary>A batch that has no reply yet.</summary>
    private sealed class PendingBatch(Batch batch)
    {
        public Batch Batch => batch;

        /// <summary>The slices that lost workers held, lowest first.</summary>
        public PriorityQueue<Slice, int> Lost { get; } = new();

        /// <summary>The replies to its slices, by the index of their first item.</summary>
        public SortedList<int, byte[]> Replies { get; } = [];

        /// <summary>How many of its items, from the first on, have been leased at least once.</summary>
        public int Leased { get; set; }

        public int Answered { get; set; }

        public bool HasWork => Leased < batch.Items.Length || Lost.Count > 0;
    }

    private sealed class WorkerState
    {
        public bool HasClocks { get; set; }

        /// <summary>The log of which the worker has a copy.</summary>
        public ChangeLog? Log { get; set; }

        /// <summary>The length of that copy.</summary>
        public int EntriesSent { get; set; }
    }
}
