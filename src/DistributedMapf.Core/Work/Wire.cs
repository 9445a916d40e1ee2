namespace DistributedMapf.Work;

/// <summary>
/// Compact encoding for leases, replies and checkpoints: variable-length integers, with no type names.
/// </summary>
internal static class Wire
{
    public static byte[] Encode(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }

    public static BinaryReader Open(byte[] message) => new(new MemoryStream(message, writable: false));

    /// <summary>
    /// Writes a number in fewer bytes the nearer it is to zero: zigzag coding, then seven bits a byte.
    /// </summary>
    public static void WriteNumber(this BinaryWriter writer, long value) =>
        writer.Write7BitEncodedInt64((value << 1) ^ (value >> 63));

    public static long ReadLong(this BinaryReader reader)
    {
        var coded = reader.Read7BitEncodedInt64();
        return (coded >>> 1) ^ -(coded & 1);
    }

    public static int ReadInt(this BinaryReader reader) => checked((int)reader.ReadLong());

    /// <summary>Writes the differences between successive values, which are small along a path.</summary>
    public static void WriteInts(this BinaryWriter writer, ReadOnlySpan<int> values)
    {
        writer.WriteNumber(values.Length);
        long previous = 0;
        foreach (var value in values)
        {
            writer.WriteNumber(value - previous);
            previous = value;
        }
    }

    public static int[] ReadInts(this BinaryReader reader)
    {
        var values = new int[reader.ReadInt()];
        long previous = 0;
        for (var index = 0; index < values.Length; index++)
        {
            previous += reader.ReadLong();
            values[index] = (int)previous;
        }

        return values;
    }

    public static void WriteBlob(this BinaryWriter writer, ReadOnlySpan<byte> bytes)
    {
        writer.WriteNumber(bytes.Length);
        writer.Write(bytes);
    }

    public static byte[] ReadBlob(this BinaryReader reader) => reader.ReadBytes(reader.ReadInt());

    public static void WriteList<T>(
        this BinaryWriter writer,
        IReadOnlyCollection<T> items,
        Action<BinaryWriter, T> write)
    {
        writer.WriteNumber(items.Count);
        foreach (var item in items)
            write(writer, item);
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<BinaryReader, T> read)
    {
        var items = new T[reader.ReadInt()];
        for (var index = 0; index < items.Length; index++)
            items[index] = read(reader);
        return items;
    }
}
