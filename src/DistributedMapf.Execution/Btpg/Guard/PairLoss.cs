using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>What it cost, in one simulated run, that a pair was taken in reverse.</summary>
/// <param name="Group">The pair's group.</param>
/// <param name="Steps">The time that it lost less the time that it won, summed over all agents.</param>
internal readonly record struct PairLoss(int Group, long Steps)
{
    private const int EndOfList = -1;

    public static void WriteList(BinaryWriter writer, List<PairLoss> losses)
    {
        foreach (var loss in losses)
        {
            writer.WriteNumber(loss.Group);
            writer.WriteNumber(loss.Steps);
        }

        writer.WriteNumber(EndOfList);
    }

    public static List<PairLoss> ReadList(BinaryReader reader)
    {
        List<PairLoss> losses = [];
        for (var group = reader.ReadInt(); group != EndOfList; group = reader.ReadInt())
            losses.Add(new(group, reader.ReadLong()));
        return losses;
    }
}
