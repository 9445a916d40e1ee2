using System.Diagnostics;
using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>What a lease has come to.</summary>
/// <param name="Tally">The trial's totals so far.</param>
/// <param name="Token">The token to go on from; empty once the trial is over.</param>
/// <param name="Page">The logbook of the turns taken.</param>
internal sealed record Stretch(Tally Tally, byte[] Token, byte[] Page)
{
    public bool IsOver => Token.Length == 0;

    public static Stretch Read(BinaryReader reader) => new(Tally.Read(reader), reader.ReadBlob(), reader.ReadBlob());

    public void Write(BinaryWriter writer)
    {
        Tally.Write(writer);
        writer.WriteBlob(Token);
        writer.WriteBlob(Page);
    }
}

/// <summary>Takes every agent's turns for a while. The request is a token, and the reply a <see cref="Stretch"/>.</summary>
internal sealed class TrialWorker(Scene scene, TimeSpan leaseTime) : IWorker
{
    private readonly TurnTaker taker = new(scene);

    public byte[] Run(byte[] request, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        using var reader = Wire.Open(request);
        using var log = new Logbook();
        var token = Token.Read(scene, reader);
        do
        {
            cancellation.ThrowIfCancellationRequested();
            log.Apply(token, taker.Take(token, cancellation));
        }
        while (token.Bearer >= 0 && Stopwatch.GetElapsedTime(started) < leaseTime);
        return Wire.Encode(new Stretch(token.Tally, token.Bearer < 0 ? [] : Wire.Encode(token.Write), log.ToPage()).Write);
    }
}
