using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>The version on all that this library stores. Raise it when the encoding changes.</summary>
internal static class Checkpoint
{
    private const int Version = 1;

    public static byte[] Write(Action<BinaryWriter> write) => Wire.Encode(writer =>
    {
        writer.WriteNumber(Version);
        write(writer);
    });

    /// <exception cref="InputException">It has another version.</exception>
    public static BinaryReader Open(byte[] checkpoint)
    {
        var reader = Wire.Open(checkpoint);
        var version = reader.ReadInt();
        return version == Version ? reader : throw new InputException($"the checkpoint has version {version}, but this release reads version {Version}; upgrade dmapf");
    }

    public static RunStatus ToStatus(this StopReason reason) => reason == StopReason.Cancelled ? RunStatus.Cancelled : RunStatus.Timeout;
}
