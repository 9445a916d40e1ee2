namespace DistributedMapf.Planning.Sharing;

/// <summary>Encodes a field that may be null as a flag, followed by its value if it has one.</summary>
internal static class OptionalField
{
    public static T? Read<T>(BinaryReader reader, Func<BinaryReader, T> read)
        where T : class => reader.ReadBoolean() ? read(reader) : null;

    public static void Write<T>(BinaryWriter writer, T? value, Action<BinaryWriter, T> write)
        where T : class
    {
        writer.Write(value is not null);
        if (value is not null)
            write(writer, value);
    }
}
