using System.Collections.Concurrent;

namespace DistributedMapf.Grains;

/// <summary>
/// The large requests that are arriving at this silo's grains in chunks. As one message, such a request would hold up
/// every clearance on the connection that carries it. Thread-safe; the chunks of one upload come one at a time.
/// </summary>
internal sealed class Uploads(RequestIntake intake, TimeProvider time)
{
    /// <summary>An upload that has had no chunk for this long has lost its sender.</summary>
    private static readonly TimeSpan IdleLifetime = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<Guid, Upload> arriving = new();

    /// <exception cref="RefusalException">
    /// The request is too large, there is no memory for it now, or its earlier chunks are not here.
    /// </exception>
    public async Task AddAsync(Guid id, int offset, Chunk chunk)
    {
        if (offset == 0 && !arriving.ContainsKey(id))
        {
            var memory = await intake.ReserveUploadAsync(chunk.Total);
            var buffer = GC.AllocateUninitializedArray<byte>(chunk.Total);
            if (!arriving.TryAdd(id, new(buffer, memory) { LastChunk = time.GetTimestamp() }))
                memory.Dispose();
        }

        if (!arriving.TryGetValue(id, out var upload))
            throw Lost();
        var isNextChunk = offset == upload.Received && chunk.Bytes.Length <= upload.Bytes.Length - offset;
        if (!isNextChunk)
            throw Lost();
        chunk.Bytes.CopyTo(upload.Bytes, offset);
        upload.Received += chunk.Bytes.Length;
        upload.LastChunk = time.GetTimestamp();
    }

    /// <summary>Hands over a whole request, whose memory is from then on its reader's to count.</summary>
    /// <exception cref="RefusalException">It is not here, or not whole.</exception>
    public byte[] Take(Guid id) =>
        Remove(id) is { } upload && upload.Received == upload.Bytes.Length ? upload.Bytes : throw Lost();

    public void DropAbandoned()
    {
        foreach (var (id, upload) in arriving)
        {
            if (time.GetElapsedTime(upload.LastChunk) > IdleLifetime)
                Remove(id);
        }
    }

    private static RefusalException Lost() => new(Refusal.Lost, "this silo does not hold the start of the request");

    private Upload? Remove(Guid id)
    {
        arriving.TryRemove(id, out var upload);
        upload?.Memory.Dispose();
        return upload;
    }

    private sealed record Upload(byte[] Bytes, RequestMemory.Reservation Memory)
    {
        public int Received { get; set; }

        public long LastChunk { get; set; }
    }
}
