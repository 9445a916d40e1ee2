using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>What the coordinators of this library share: a versioned checkpoint, and the meaning of a stop.</summary>
internal static class Checkpoint
{
    private const int Version = 1;

    public static byte[] Write(Action<BinaryWriter> write) => Wire.Encode(writer =>
    {
        writer.WriteNumber(Version);
        write(writer);
    });

    public static BinaryReader Open(byte[] checkpoint)
    {
        var reader = Wire.Open(checkpoint);
        var version = reader.ReadInt();
        return version == Version ? reader : throw new InputException($"the checkpoint has version {version}, but this release reads version {Version}; upgrade dmapf");
    }

    public static RunStatus ToStatus(this StopReason reason) => reason == StopReason.Cancelled ? RunStatus.Cancelled : RunStatus.Timeout;
}
