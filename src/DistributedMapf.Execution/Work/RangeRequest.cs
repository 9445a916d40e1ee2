using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Asks a <see cref="RangeWorker"/> for the items from one number up to, but not including, another.</summary>
internal readonly record struct RangeRequest(int From, int To)
{
    public static RangeRequest Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        var ends = reader.ReadInts();
        return new(From: ends[0], To: ends[1]);
    }

    public byte[] Encode()
    {
        int[] ends = [From, To];
        return Wire.Encode(writer => writer.WriteInts(ends));
    }
}
