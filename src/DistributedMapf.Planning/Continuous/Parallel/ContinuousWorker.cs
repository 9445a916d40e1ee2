using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Does the leases of the continuous search, and keeps its trees from one to the next. The anytime and the optimal
/// search share nothing that changes, so the way in which the clock interleaves them alters neither.
/// </summary>
internal sealed class ContinuousWorker(
    ContinuousModel model,
    ContinuousSettings settings,
    MemoryBudget memory,
    TimeProvider time)
    : IWorker
{
    private readonly WorkMeter anytimeMeter = new(memory);
    private readonly WorkMeter optimalMeter = new(memory);
    private ContinuousAnytimeWorker? anytime;
    private ContinuousOptimalWorker? optimal;

    public byte[] Run(byte[] request, CancellationToken cancellation)
    {
        var decoded = ContinuousRequest.Decode(request);
        var meter = decoded.IsAnytime ? anytimeMeter : optimalMeter;
        meter.Cancellation = cancellation;
        var timer = new LeaseTimer(time, checkLimits: meter.Poll);
        ContinuousReply reply;
        try
        {
            reply = decoded.IsAnytime ? RunAnytime(decoded, timer) : RunOptimal(decoded, timer);
        }
        catch (InsufficientMemoryException)
        {
            reply = new() { IsOutOfMemory = true };
        }

        var encoded = (reply with { Counts = meter.Counts, Elapsed = timer.Elapsed }).Encode();
        Array.Clear(meter.Counts);
        return encoded;
    }

    private ContinuousReply RunAnytime(ContinuousRequest request, LeaseTimer timer)
    {
        anytime ??= new(new(model, anytimeMeter), settings, request.RandomStream);
        return anytime.Run(request, timer);
    }

    private ContinuousReply RunOptimal(ContinuousRequest request, LeaseTimer timer)
    {
        optimal ??= new(new(model, optimalMeter), settings, time);
        return optimal.Run(request, timer);
    }
}
