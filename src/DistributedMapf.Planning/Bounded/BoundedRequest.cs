using DistributedMapf.Work;

namespace DistributedMapf.Planning.Bounded;

/// <summary>Asks a worker to go on with its bounded search. The answer is a <see cref="BoundedReply"/>.</summary>
/// <param name="Seed">The seed of the worker's search, if it has yet to begin one.</param>
/// <param name="LowerBound">The best that is known anywhere.</param>
internal sealed record BoundedRequest(long Seed, long LowerBound)
{
    public static BoundedRequest Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new(Seed: reader.ReadLong(), LowerBound: reader.ReadLong());
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.WriteNumber(Seed);
        writer.WriteNumber(LowerBound);
    });
}
