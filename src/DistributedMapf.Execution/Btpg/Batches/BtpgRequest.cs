using System.Runtime.InteropServices;
using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>
/// Asks a worker for part of a <see cref="Batch"/>. The reply is the answer that its <see cref="BatchKind"/> names for
/// each item, end to end.
/// </summary>
/// <param name="StartsNewLog">
/// Whether it belongs to another attempt than the worker's last, which is then dropped.
/// </param>
/// <param name="NewEntries">The entries of the log that the worker lacks.</param>
/// <param name="Snapshot">How many of the log's changes come before the first item.</param>
/// <param name="Kind">What to do with each item.</param>
/// <param name="Items">The numbers of groups, or of simulated runs.</param>
internal sealed record BtpgRequest(bool StartsNewLog, LogEntry[] NewEntries, int Snapshot, BatchKind Kind, int[] Items)
{
    public static BtpgRequest Decode(byte[] message)
    {
        using var reader = Wire.Open(message);
        return new(
            StartsNewLog: reader.ReadBoolean(),
            NewEntries: MemoryMarshal.Cast<int, LogEntry>(reader.ReadInts()).ToArray(),
            Snapshot: reader.ReadInt(),
            Kind: (BatchKind)reader.ReadByte(),
            Items: reader.ReadInts());
    }

    public byte[] Encode() => Wire.Encode(writer =>
    {
        writer.Write(StartsNewLog);
        writer.WriteInts(MemoryMarshal.Cast<LogEntry, int>(NewEntries));
        writer.WriteNumber(Snapshot);
        writer.Write((byte)Kind);
        writer.WriteInts(Items);
    });
}
