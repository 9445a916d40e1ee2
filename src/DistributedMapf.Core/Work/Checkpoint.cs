namespace DistributedMapf.Work;

/// <summary>
/// Frames a coordinator's saved state: a version number, then the state. A coordinator that changes its encoding raises
/// its version, and goes on reading the older ones.
/// </summary>
internal static class Checkpoint
{
    public static byte[] Write(Action<BinaryWriter> write, int version = 1) => Wire.Encode(writer =>
    {
        writer.WriteNumber(version);
        write(writer);
    });

    /// <summary>Reads past the version of an encoding that has never changed.</summary>
    /// <exception cref="InputException">A later release wrote it.</exception>
    public static BinaryReader Open(byte[] checkpoint) => Open(checkpoint, newest: 1, out _);

    /// <summary>Reads past the version, which may be any up to the newest that the caller knows.</summary>
    /// <exception cref="InputException">A later release wrote it.</exception>
    public static BinaryReader Open(byte[] checkpoint, int newest, out int version)
    {
        var reader = Wire.Open(checkpoint);
        version = reader.ReadInt();
        return version >= 1 && version <= newest
            ? reader
            : throw new InputException(
                $"the checkpoint has version {version}, but this release reads up to version {newest}; upgrade dmapf");
    }
}
