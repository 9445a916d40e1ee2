using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>How far a lease has taken a trial.</summary>
/// <param name="Totals">The trial's totals so far.</param>
/// <param name="Token">The token to go on from; empty once the trial is over.</param>
/// <param name="Log">The <see cref="StepLog"/> of the turns taken.</param>
internal sealed record TrialReply(TrialTotals Totals, byte[] Token, byte[] Log)
{
    public bool IsOver => Token.Length == 0;

    public static TrialReply Read(BinaryReader reader) =>
        new(TrialTotals.Read(reader), Token: reader.ReadBlob(), Log: reader.ReadBlob());

    public void Write(BinaryWriter writer)
    {
        Totals.Write(writer);
        writer.WriteBlob(Token);
        writer.WriteBlob(Log);
    }
}
