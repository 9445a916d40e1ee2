using DistributedMapf.Execution;
using DistributedMapf.Fleet.Repairs;
using DistributedMapf.Work;

namespace DistributedMapf.Fleet.Simulation;

/// <summary>
/// Plays the next slice of the run that a lease names, and makes its repairs itself. The reply is the run's outcome
/// once it is over, and until then the number of robots that have arrived.
/// </summary>
internal sealed class SeparateRunsWorker(ReplanJob job) : IWorker
{
    /// <summary>About 60 ms of repairs and forecasts.</summary>
    private const int WorkPerSlice = 300_000;

    private readonly Lazy<PolicyComparison> comparison = new(job.CreateComparison);
    private (ComparedRun Run, Repairer Repairer)? underWay;

    public byte[] Run(byte[] request, CancellationToken cancellation)
    {
        using var reader = Wire.Open(request);
        underWay ??= Begin(number: reader.ReadInt());
        var (run, repairer) = underWay.Value;
        var replanned = run.Replanned;
        var sliceEnd = Work() + WorkPerSlice;
        while (!replanned.IsOver && Work() < sliceEnd)
        {
            cancellation.ThrowIfCancellationRequested();
            repairer.Run(replanned.WorkForRepairs, Share.Whole, repair => replanned.Offer(repair), cancellation);
            replanned.Advance(cancellation);
        }

        var outcome = replanned.IsOver ? run.Finish(cancellation) : null;
        if (outcome is not null)
            underWay = null;
        return Wire.Encode(writer =>
        {
            writer.Write(outcome is not null);
            if (outcome is null)
                writer.WriteNumber(replanned.Dispatcher.Arrived);
            else
                outcome.Write(writer);
        });

        // Each update of the forecast looks at every robot that is under way, so no step is free.
        long Work() => repairer.Work + replanned.Dispatcher.Forecast.Work;
    }

    private (ComparedRun Run, Repairer Repairer) Begin(int number)
    {
        var run = new ComparedRun(job, comparison.Value, number);
        var random = new SeededRandom(SeededRandom.Mix((ulong)run.Seed));
        return (run, new(run.Replanned.Dispatcher.Forecast, job.Tables, random));
    }
}
