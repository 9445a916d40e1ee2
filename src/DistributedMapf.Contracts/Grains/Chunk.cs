namespace DistributedMapf.Contracts;

/// <summary>A piece of something that may be larger than one message can hold.</summary>
/// <param name="Bytes">The piece.</param>
/// <param name="Total">The length of the whole.</param>
[GenerateSerializer, Immutable, Alias("chunk")]
internal sealed record Chunk(byte[] Bytes, int Total)
{
    /// <summary>Clearances share the connections between silos, and wait behind one piece at most.</summary>
    public const int Longest = 512 << 10;

    public static Chunk Of(byte[] whole, int offset)
    {
        if (offset < 0 || offset > whole.Length)
            throw new RefusalException(Refusal.BadInput, $"offset {offset} is outside 0 to {whole.Length}");
        var length = Math.Min(Longest, whole.Length - offset);
        return new(whole[offset..(offset + length)], whole.Length);
    }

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
