using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>
/// What checking a group came to: it is safe to pair, it has a witness, or neither if the steps ran out.
/// </summary>
/// <param name="IsSafe">Whether the search finished and found no deadlock.</param>
/// <param name="Witness">
/// The positions of a deadlock: each agent waits for the next, and the last for the first.
/// </param>
internal readonly record struct CheckResult(bool IsSafe, int[]? Witness)
{
    private enum Tag : byte
    {
        Safe = 0,
        Deadlock = 1,
        OutOfSteps = 2,
    }

    public static CheckResult Safe => new(IsSafe: true, Witness: null);

    public static CheckResult NotSafe(int[]? witness) => new(IsSafe: false, witness);

    public static CheckResult Read(BinaryReader reader) => (Tag)reader.ReadByte() switch
    {
        Tag.Safe => Safe,
        Tag.Deadlock => NotSafe(reader.ReadInts()),
        _ => NotSafe(witness: null),
    };

    public void Write(BinaryWriter writer)
    {
        if (IsSafe)
        {
            writer.Write((byte)Tag.Safe);
        }
        else if (Witness is null)
        {
            writer.Write((byte)Tag.OutOfSteps);
        }
        else
        {
            writer.Write((byte)Tag.Deadlock);
            writer.WriteInts(Witness);
        }
    }
}
