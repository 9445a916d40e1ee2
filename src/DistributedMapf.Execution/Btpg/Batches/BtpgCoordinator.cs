using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>
/// Drives the <see cref="SlowdownGuard"/>'s attempts at a graph. They are a function of the replies alone, so the
/// checkpoint is the replies so far, and restoring plays them again without a search.
/// </summary>
internal sealed class BtpgCoordinator : ICoordinator<GraphResult>
{
    private readonly BtpgSetup setup;
    private readonly TimeProvider time;
    private readonly BatchBoard board;
    private readonly SlowdownGuard guard;

    // The algorithm, paused at the batch whose reply it needs next.
    private readonly IEnumerator<Batch> awaited;
    private readonly List<ConsumedReply> consumed = [];
    private RunStatus status;

    public BtpgCoordinator(BtpgSetup setup, byte[]? checkpoint, TimeProvider time)
    {
        this.setup = setup;
        this.time = time;
        board = new(MaxWorkersWithClocks(setup.WaitFor.Routes));
        guard = new(setup, board);
        awaited = guard.Run().GetEnumerator();
        IsFinished = !awaited.MoveNext();
        if (checkpoint is not null)
            Replay(checkpoint);
        Advance();
    }

    public bool IsFinished { get; private set; }

    public JobProgress Progress => new()
    {
        Stage = "graph",
        Done = guard.Current.Decided,
        Total = setup.WaitFor.Groups.Length,
        Pairs = guard.Current.Pairs,
    };

    public void Join(int worker) => board.Join(worker);

    public void Lose(int worker) => board.Lose(worker);

    public Lease? Next(int worker) => IsFinished ? null : board.Next(worker);

    public void Merge(int worker, long lease, byte[] reply)
    {
        board.Merge(worker, lease, reply);
        Advance();
    }

    public void Stop(StopReason reason)
    {
        if (IsFinished)
            return;
        IsFinished = true;
        status = reason.ToStatus();
    }

    public byte[] Save() => Checkpoint.Write(writer => writer.WriteList(consumed, ConsumedReply.Write));

    public GraphResult Result(TimeSpan elapsed)
    {
        var started = time.GetTimestamp();
        using var deadline = Deadline.After(setup.Options.TimeLimit - elapsed, setup.WaitFor.Routes.VisitCount, time);
        var (attempt, graph) = guard.Choose(deadline.Token);

        // If no attempt passed the guard, the graph has none of the last attempt's pairs.
        var droppedPairs = attempt.Pairs - graph.PairArray.Length;
        return new()
        {
            Graph = graph,
            Status = status,
            Type2Edges = setup.Type2Edges,
            Groups = setup.WaitFor.GroupCount,
            Pairs = graph.PairArray.Length,
            PairedEdges = graph.PairArray.Sum(pair => (long)pair.Length),
            Undecided = attempt.Undecided,
            Harmful = attempt.Harmful + droppedPairs,
            LocallyMaximal = attempt.IsLocallyMaximal && droppedPairs == 0,
            Passes = attempt.Passes,
            Checks = guard.Checks,
            Elapsed = elapsed + time.GetElapsedTime(started),
        };
    }

    /// <summary>As many copies of the clocks as fit in half of the memory, and at least one.</summary>
    private static int MaxWorkersWithClocks(RouteSet routes)
    {
        var bytesForEach = Math.Min(VectorClocks.MaxBytes, VectorClocks.BytesAtMost(routes));
        var bytesInAll = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;
        return (int)Math.Clamp(bytesInAll / bytesForEach, 1, int.MaxValue);
    }

    private void Replay(byte[] checkpoint)
    {
        using var reader = Checkpoint.Open(checkpoint);
        foreach (var saved in reader.ReadList(ConsumedReply.Read))
        {
            // A release that is tuned otherwise posts other batches, and "safe" must never answer the wrong one.
            if (IsFinished || saved.BatchFingerprint != awaited.Current.Fingerprint)
                break;
            board.Restore(awaited.Current, saved.Reply);
            Consume(saved.Reply);
        }
    }

    private void Advance()
    {
        while (!IsFinished && awaited.Current.Reply is { } reply)
            Consume(reply);
    }

    private void Consume(byte[] reply)
    {
        consumed.Add(new(awaited.Current.Fingerprint, reply));
        IsFinished = !awaited.MoveNext();
    }

    /// <summary>One item of the checkpoint.</summary>
    private readonly record struct ConsumedReply(uint BatchFingerprint, byte[] Reply)
    {
        public static ConsumedReply Read(BinaryReader reader) =>
            new(BatchFingerprint: reader.ReadUInt32(), Reply: reader.ReadBlob());

        public static void Write(BinaryWriter writer, ConsumedReply item)
        {
            writer.Write(item.BatchFingerprint);
            writer.WriteBlob(item.Reply);
        }
    }
}
