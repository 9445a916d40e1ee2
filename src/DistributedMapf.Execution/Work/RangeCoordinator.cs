using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>
/// Coordinates work that falls into independent ranges of items, each of which a <see cref="RangeWorker"/> answers.
/// Replies are kept in order, so the result never depends on timing.
/// </summary>
internal sealed class RangeCoordinator<TResult> : ICoordinator<TResult>
{
    private readonly WorkBoard board = new();
    private readonly string stage;
    private readonly int items;
    private readonly int rangeSize;

    // By range; null until it is answered.
    private readonly byte[]?[] replies;
    private readonly Func<IEnumerable<byte[]>, RunStatus, TimeSpan, TResult> finish;
    private RunStatus status;
    private long done;

    /// <param name="stage">The name under which progress is reported.</param>
    /// <param name="items">How many items there are.</param>
    /// <param name="rangeSize">How many go into a lease, unless the checkpoint was made with another size.</param>
    /// <param name="checkpoint">What <see cref="Save"/> gave, or null.</param>
    /// <param name="finish">Makes the result from the replies so far, the status and the running time.</param>
    public RangeCoordinator(
        string stage,
        int items,
        int rangeSize,
        byte[]? checkpoint,
        Func<IEnumerable<byte[]>, RunStatus, TimeSpan, TResult> finish)
    {
        using var saved = checkpoint is null ? null : Checkpoint.Open(checkpoint);
        this.stage = stage;
        this.items = items;
        this.rangeSize = saved?.ReadInt() ?? rangeSize;
        this.finish = finish;
        replies = new byte[]?[((long)items + this.rangeSize - 1) / this.rangeSize];
        for (var range = 0; range < replies.Length; range++)
        {
            if (saved is not null && saved.ReadBoolean())
                Keep(range, saved.ReadBlob());
            else
                board.Post(range);
        }
    }

    public bool IsFinished => board.IsClear;

    public JobProgress Progress => new() { Stage = stage, Done = done, Total = items };

    public void Join(int worker) => board.Join(worker);

    public void Lose(int worker) => board.Lose(worker);

    public Lease? Next(int worker)
    {
        if (!board.TryLease(worker, out var lease, out var range))
            return null;
        return new(lease, new RangeRequest(range * rangeSize, EndOf(range)).Encode());
    }

    public void Merge(int worker, long lease, byte[] reply)
    {
        if (board.TryReturn(worker, lease, out var range))
            Keep(range, reply);
    }

    public void Stop(StopReason reason)
    {
        if (!IsFinished)
            status = reason.ToStatus();
        board.Clear();
    }

    public byte[] Save() => Checkpoint.Write(writer =>
    {
        writer.WriteNumber(rangeSize);
        foreach (var reply in replies)
        {
            writer.Write(reply is not null);
            if (reply is not null)
                writer.WriteBlob(reply);
        }
    });

    public TResult Result(TimeSpan elapsed) => finish(replies.OfType<byte[]>(), status, elapsed);

    private int EndOf(int range) => (int)Math.Min(items, (range + 1L) * rangeSize);

    private void Keep(int range, byte[] reply)
    {
        replies[range] = reply;
        done += EndOf(range) - (range * rangeSize);
    }
}
