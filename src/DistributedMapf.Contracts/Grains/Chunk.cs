using Orleans.Concurrency;

namespace DistributedMapf.Contracts;

/// <summary>A piece of something that may be larger than one message can hold.</summary>
/// <param name="Bytes">The piece.</param>
/// <param name="Total">The length of the whole.</param>
[GenerateSerializer, Immutable, Alias("chunk")]
internal sealed record Chunk(byte[] Bytes, int Total)
{
    /// <summary>Clearances share the connections between silos, and wait behind one piece at most.</summary>
    public const int Longest = 512 << 10;

    public static Chunk Of(byte[] whole, int offset) => (uint)offset <= whole.Length
        ? new(whole[offset..(offset + Math.Min(Longest, whole.Length - offset))], whole.Length)
        : throw new RefusalException(Refusal.BadInput, $"offset {offset} is outside 0 to {whole.Length}");

    public static async Task<byte[]> ReadAllAsync(Func<int, Task<Chunk>> read)
    {
        var first = await read(0).ConfigureAwait(false);
        var whole = first.Bytes;
        Array.Resize(ref whole, first.Total);
        for (var offset = first.Bytes.Length; offset < whole.Length;)
        {
            var next = await read(offset).ConfigureAwait(false);
            next.Bytes.CopyTo(whole, offset);
            offset += next.Bytes.Length;
        }

        return whole;
    }
}

/// <summary>A grain that takes a large request in chunks.</summary>
[Alias("upload-target")]
internal interface IUploadTarget : IGrainWithStringKey
{
    /// <summary>Takes the next chunk of the request that the sender has given that id.</summary>
    [Alias("upload"), AlwaysInterleave]
    Task Upload(Guid upload, int offset, Chunk chunk);
}
