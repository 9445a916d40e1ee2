using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>
/// A simulation worker's answer for one seed: the outcome, or the deadlock that ended the run. A carrier takes a
/// worker's exception for a fault of the machine, so a deadlock travels as a reply.
/// </summary>
/// <param name="Outcome">The outcome, if the run finished.</param>
/// <param name="Deadlock">Otherwise, the deadlock in words.</param>
/// <param name="Line">The line of the graph's file that the deadlock points to, if any.</param>
internal readonly record struct SimulatedRun(SeedOutcome Outcome, string? Deadlock = null, int? Line = null)
{
    private const int NoLine = 0;

    public static SimulatedRun Read(BinaryReader reader)
    {
        var finished = reader.ReadBoolean();
        if (finished)
            return new(SeedOutcome.Read(reader));
        var deadlock = reader.ReadString();
        var line = reader.ReadInt();
        return new(Outcome: default, deadlock, line > NoLine ? line : null);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Deadlock is null);
        if (Deadlock is null)
        {
            Outcome.Write(writer);
            return;
        }

        writer.Write(Deadlock);
        writer.WriteNumber(Line ?? NoLine);
    }
}
