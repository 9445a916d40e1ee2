using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>
/// Coordinates work that falls into independent ranges of items. A request is the range's two ends, which
/// <see cref="RangeWorker"/> reads. Replies are kept in order, so the result never depends on timing.
/// </summary>
internal sealed class RangeCoordinator<TResult> : ICoordinator<TResult>
{
    private readonly WorkBoard board = new();
    private readonly string stage;
    private readonly int items;
    private readonly int rangeSize;
    private readonly byte[]?[] replies;
    private readonly Func<IEnumerable<byte[]>, RunStatus, TimeSpan, TResult> finish;
    private RunStatus status;
    private long done;

    public RangeCoordinator(string stage, int items, int rangeSize, byte[]? checkpoint, Func<IEnumerable<byte[]>, RunStatus, TimeSpan, TResult> finish)
    {
        using var saved = checkpoint is null ? null : Checkpoint.Open(checkpoint);
        (this.stage, this.items, this.rangeSize, this.finish) = (stage, items, saved?.ReadInt() ?? rangeSize, finish);
        replies = new byte[]?[((long)items + this.rangeSize - 1) / this.rangeSize];
        for (var range = 0; range < replies.Length; range++)
        {
            if (saved?.ReadBoolean() == true)
                Keep(range, saved.ReadBlob());
            else
                board.Post(range);
        }
    }

    public bool IsFinished => board.IsClear;

    public JobProgress Progress => new() { Stage = stage, Done = done, Total = items };

    public void Join(int worker) => board.Join(worker);

    public void Lose(int worker) => board.Lose(worker);

    public Lease? Next(int worker) => board.TryLease(worker, out var lease, out var range)
        ? new(lease, Wire.Encode(writer => writer.WriteInts([range * rangeSize, EndOf(range)])))
        : null;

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

/// <summary>Answers the requests of a <see cref="RangeCoordinator{TResult}"/>, item by item.</summary>
internal sealed class RangeWorker(Action<int, BinaryWriter, CancellationToken> work) : IWorker
{
    public byte[] Run(byte[] request, CancellationToken cancellation) => Wire.Encode(writer =>
    {
        using var reader = Wire.Open(request);
        var ends = reader.ReadInts();
        for (var item = ends[0]; item < ends[1]; item++)
        {
            cancellation.ThrowIfCancellationRequested();
            work(item, writer, cancellation);
        }
    });
}
