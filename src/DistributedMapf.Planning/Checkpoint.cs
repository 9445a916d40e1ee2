using DistributedMapf.Work;

namespace DistributedMapf.Planning;

internal static class Checkpoint
{
    /// <summary>Reads past the version that every checkpoint begins with.</summary>
    public static BinaryReader Open(byte[] checkpoint, int newest)
    {
        var reader = Wire.Open(checkpoint);
        var version = reader.ReadInt();
        return version == newest ? reader : throw new InputException($"the checkpoint has version {version}, but this release reads up to version {newest}; upgrade dmapf");
    }
}
