namespace DistributedMapf.Work;

/// <summary>What coordinators save, after a version of its own. One whose encoding changes raises its version, and reads the older one too.</summary>
internal static class Checkpoint
{
    public static byte[] Write(Action<BinaryWriter> write, int version = 1) => Wire.Encode(writer =>
    {
        writer.WriteNumber(version);
        write(writer);
    });

    /// <summary>Reads past the version.</summary>
    /// <exception cref="InputException">It has another.</exception>
    public static BinaryReader Open(byte[] checkpoint, int version = 1)
    {
        var reader = Wire.Open(checkpoint);
        var found = reader.ReadInt();
        return found == version ? reader : throw new InputException($"the checkpoint has version {found}, but this release reads version {version}; upgrade dmapf");
    }
}
