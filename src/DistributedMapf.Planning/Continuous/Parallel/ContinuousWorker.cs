using DistributedMapf.Planning.Search;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Does the leases of the continuous search, and keeps its trees from one to the next. The proof and the hunt share
/// nothing that changes, so the way in which the clock interleaves them alters neither.
/// </summary>
internal sealed class ContinuousWorker(Terrain terrain, Strategy strategy, MemoryBudget memory, TimeProvider time) : IWorker
{
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(20);

    private readonly Meter huntMeter = new(memory);
    private readonly Meter proofMeter = new(memory);
    private Hunter? hunter;
    private Prover? prover;

    public byte[] Run(byte[] request, CancellationToken cancellation)
    {
        var start = time.GetTimestamp();
        var order = Order.Decode(request);
        var meter = order.Chore is Chore.Find or Chore.Improve ? huntMeter : proofMeter;
        meter.Cancellation = cancellation;
        Report report;
        try
        {
            report = meter == huntMeter
                ? (hunter ??= new(new(terrain, meter), strategy, order.Stream)).Run(order, IsUp)
                : (prover ??= new(new(terrain, meter), strategy)).Run(order, IsUp);
        }
        catch (InsufficientMemoryException)
        {
            report = new(Ending.OutOfMemory);
        }

        var reply = (report with { Counts = meter.Counts, Spent = time.GetElapsedTime(start) }).Encode();
        Array.Clear(meter.Counts);
        return reply;

        bool IsUp()
        {
            meter.Poll();
            return time.GetElapsedTime(start) >= Slice;
        }
    }
}
