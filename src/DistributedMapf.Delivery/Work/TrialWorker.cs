using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// Takes every agent's turns for a while. The request is a token, and the reply a <see cref="TrialReply"/>.
/// </summary>
internal sealed class TrialWorker(DeliveryModel model, TimeSpan leaseTime, TimeProvider time) : IWorker
{
    private readonly TurnPlanner planner = new(model);

    public byte[] Run(byte[] request, CancellationToken cancellation)
    {
        var started = time.GetTimestamp();
        using var reader = Wire.Open(request);
        using var log = new StepLog();
        var token = Token.Read(model, reader);
        do
        {
            cancellation.ThrowIfCancellationRequested();
            log.Apply(token, planner.Plan(token, cancellation));
        }
        while (!token.IsOver && time.GetElapsedTime(started) < leaseTime);

        var nextToken = token.IsOver ? [] : Wire.Encode(token.Write);
        return Wire.Encode(new TrialReply(token.Totals, nextToken, log.ToBytes()).Write);
    }
}
