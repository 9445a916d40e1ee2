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

    public static SimulatedRun Of(PolicyComparison comparison, long seed, CancellationToken cancellation)
    {
        try
        {
            return new(comparison.Run(seed, cancellation));
        }
        catch (InputException deadlock)
        {
            var delays = comparison.Recorded is null ? $"the delays of seed {seed}" : "the recorded delays";
            return new(Outcome: default, $"{deadlock.Cause} (under {delays})", deadlock.Line);
        }
    }

    public static SimulatedRun Read(BinaryReader reader)
    {
        var finished = reader.ReadBoolean();
        if (finished)
            return new(SeedOutcome.Read(reader));
        var deadlock = reader.ReadString();
        var line = reader.ReadInt();
        return new(Outcome: default, deadlock, line > NoLine ? line : null);
    }

    /// <exception cref="InputException">The run deadlocked.</exception>
    public SeedOutcome OutcomeFor(ExecutionGraph graph) =>
        Deadlock is null ? Outcome : throw new InputException(Deadlock, graph.Origin?.File, Line);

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
