using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Cuts batches into leases, oldest first, and puts the replies together again.</summary>
/// <param name="mostCheckers">How many workers may hold a copy of the clocks.</param>
internal sealed class BatchBoard(int mostCheckers)
{
    /// <summary>One check costs less than a call, so smaller leases would make a large cluster slower than a small one.</summary>
    public const int FewestChecksPerLease = 16;

    private const int MostChecksPerLease = 256;
    private const int MostSeedsPerLease = 4;

    // Reviews differ widely in cost, and a pass cannot go on until its last lease is back.
    private const int MostReviewsPerLease = 16;

    private readonly List<Posting> postings = [];
    private readonly Dictionary<int, Seat> seats = [];
    private long leases;

    public Batch Post(Errand errand, int[] items, ChangeLog log)
    {
        var batch = new Batch(errand, items, log);
        if (items.Length == 0)
            batch.Reply = [];
        else
            postings.Add(new(batch));
        return batch;
    }

    /// <summary>Gives a batch the reply that it had before a restart.</summary>
    public void Restore(Batch batch, byte[] reply)
    {
        batch.Reply = reply;
        postings.RemoveAll(posting => posting.Batch == batch);
    }

    public void Join(int worker) => seats.TryAdd(worker, new());

    public void Lose(int worker)
    {
        if (seats.Remove(worker, out var seat) && seat.Held is { } held)
            held.Posting.Lost.Enqueue(held.To, held.From);
    }

    public Lease? Next(int worker)
    {
        if (!seats.TryGetValue(worker, out var seat) || seat.Held is not null || postings.Find(posting => posting.HasWork) is not { } posting)
            return null;
        var batch = posting.Batch;
        var needsClocks = batch.Errand is not (Errand.Trial or Errand.Blame);
        if (needsClocks && !seat.HasClocks && seats.Values.Count(other => other.HasClocks) >= mostCheckers)
            return null;
        seat.HasClocks |= needsClocks;

        if (!posting.Lost.TryDequeue(out var to, out var from))
        {
            // Leases shrink towards the end of the work at hand, so that workers finish together.
            var share = postings.Sum(other => other.Batch.Items.Length - other.Leased) / ((2 * seats.Count) - 1);
            from = posting.Leased;
            to = posting.Leased = Math.Min(batch.Items.Length, from + LeaseSize(batch.Errand, share));
        }

        seat.Held = new(++leases, posting, from, to);
        return new(leases, Wire.Encode(writer => WriteRequest(writer, seat, batch, from, to)));
    }

    public void Merge(int worker, long lease, byte[] reply)
    {
        if (!seats.TryGetValue(worker, out var seat) || seat.Held is not { } held || held.Lease != lease)
            return;
        seat.Held = null;
        var posting = held.Posting;
        posting.Parts.Add(held.From, reply);
        posting.Answered += held.To - held.From;
        if (posting.Answered < posting.Batch.Items.Length)
            return;
        List<byte> whole = [];
        foreach (var part in posting.Parts.Values)
            whole.AddRange(part);
        posting.Batch.Reply = [.. whole];
        postings.Remove(posting);
    }

    private static int LeaseSize(Errand errand, int share) => errand switch
    {
        Errand.Check => Math.Clamp(share, FewestChecksPerLease, MostChecksPerLease),
        Errand.Review or Errand.Screen => Math.Clamp(share, 1, MostReviewsPerLease),
        _ => Math.Clamp(share, 1, MostSeedsPerLease),
    };

    /// <summary>Read by <see cref="BtpgWorker"/>.</summary>
    private static void WriteRequest(BinaryWriter writer, Seat seat, Batch batch, int from, int to)
    {
        // Each item of a check is opened by the change that follows the one before it.
        var snapshot = batch.Snapshot + (batch.Errand == Errand.Check ? from : 0);
        var isNewLog = seat.Log != batch.Log;
        var known = isNewLog ? 0 : seat.Sent;
        (seat.Log, seat.Sent) = (batch.Log, Math.Max(known, snapshot));
        writer.Write(isNewLog);
        writer.WriteInts(batch.Log.Encoded(known, seat.Sent));
        writer.WriteNumber(snapshot);
        writer.Write((byte)batch.Errand);
        writer.WriteInts(batch.Items.AsSpan(from..to));
    }

    private sealed record Holding(long Lease, Posting Posting, int From, int To);

    private sealed class Posting(Batch batch)
    {
        public Batch Batch => batch;

        /// <summary>The ends of the ranges that lost workers held, by their starts.</summary>
        public PriorityQueue<int, int> Lost { get; } = new();

        public SortedList<int, byte[]> Parts { get; } = [];

        public int Leased { get; set; }

        public int Answered { get; set; }

        public bool HasWork => Leased < batch.Items.Length || Lost.Count > 0;
    }

    private sealed class Seat
    {
        public Holding? Held { get; set; }

        public bool HasClocks { get; set; }

        public ChangeLog? Log { get; set; }

        public int Sent { get; set; }
    }
}
