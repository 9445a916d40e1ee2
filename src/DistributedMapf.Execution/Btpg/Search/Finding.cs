using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>What checking a group came to: it is safe to pair, or it has a witness, or neither if the steps ran out.</summary>
/// <param name="IsSafe">Whether the search finished and found no deadlock.</param>
/// <param name="Witness">The positions of a deadlock: each agent waits for the next, and the last for the first.</param>
internal readonly record struct Finding(bool IsSafe, int[]? Witness)
{
    private const byte Safe = 0;
    private const byte Deadlock = 1;
    private const byte Undecided = 2;

    public static Finding Read(BinaryReader reader) => reader.ReadByte() switch
    {
        Safe => new(true, null),
        Deadlock => new(false, reader.ReadInts()),
        _ => new(false, null),
    };

    /// <summary>Whether a witness's agents still block each other for good, now that other groups have been decided.</summary>
    /// <param name="witness">The witness.</param>
    /// <param name="group">The group that it keeps fixed, which is taken as paired.</param>
    /// <param name="blocking">The tables.</param>
    /// <param name="ways">How each group blocks.</param>
    /// <param name="model">Whether rings can step.</param>
    public static bool StillBlocks(int[] witness, int group, Blocking blocking, Ways[] ways, ExecutionModel model)
    {
        var isRing = model == ExecutionModel.Lockstep && witness.Length > 2;
        for (var member = 0; member < witness.Length; member++)
        {
            var (next, isBlocked) = (witness[(member + 1) % witness.Length], false);
            foreach (ref readonly var wait in blocking.Waits[witness[member]])
            {
                var way = wait.Group == group ? blocking.Paired : ways[wait.Group];
                var blocks = next <= wait.Top && next >= blocking.LowOf(wait, way);
                isBlocked |= blocks;
                isRing = isRing && !(blocks && next < wait.Top) && !(wait.Low < wait.Top && (way & Ways.Reversed) != 0 && witness.Contains(wait.Low - 1));
            }

            if (!isBlocked)
                return false;
        }

        return !isRing;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(IsSafe ? Safe : Witness is null ? Undecided : Deadlock);
        if (Witness is not null)
            writer.WriteInts(Witness);
    }
}
