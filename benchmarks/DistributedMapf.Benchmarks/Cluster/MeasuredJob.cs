using DistributedMapf.Execution;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// What a job spent on two workers, and the two models of docs/benchmarks/cluster.md that project it.
/// </summary>
/// <param name="Name">Its row in the tables.</param>
/// <param name="Unit">What its work is counted in: nodes, checks or runs.</param>
/// <param name="Units">How many of those it did.</param>
/// <param name="Work">The times, bytes and leases that the cluster counted.</param>
internal sealed record MeasuredJob(string Name, string Unit, long Units, JobWork Work)
{
    private const int MeasuredWorkers = 2;
    private const int MostProjectedWorkers = 9999;
    private const double LinkBytesPerSecond = 1e9 / 8;

    /// <summary>For a BTPG, the groups that are checked against one snapshot.</summary>
    public int? BatchSize { get; init; }

    public double WorkerSeconds => Work.WorkerTime.TotalSeconds;

    public double CoordinatorSeconds => Work.CoordinatorTime.TotalSeconds;

    public double Leases => Work.Leases.Values.Sum();

    /// <summary>The projected speed against one worker with no messages, if each lease costs one call.</summary>
    public double SpeedUp(int workers, double callSeconds) =>
        BatchSize is { } size ? SpeedUpInBatches(workers, callSeconds, size) : SpeedUpOverlapped(workers, callSeconds);

    /// <summary>The fewest workers whose speed-up is the given share of the best.</summary>
    public int WorkersToReach(double share, double callSeconds)
    {
        var workerCounts = Enumerable.Range(1, MostProjectedWorkers);
        var best = workerCounts.Max(workers => SpeedUp(workers, callSeconds));
        return workerCounts.FirstOrDefault(workers => SpeedUp(workers, callSeconds) >= share * best);
    }

    /// <summary>The workers, the coordinator and its link all work at once, so the slowest sets the pace.</summary>
    private double SpeedUpOverlapped(int workers, double callSeconds)
    {
        var working = WorkerSeconds / workers;
        var coordinating = CoordinatorSeconds + (Leases * callSeconds);
        var sending = Work.Bytes / LinkBytesPerSecond;
        return WorkerSeconds / Math.Max(working, Math.Max(coordinating, sending));
    }

    /// <summary>Each batch waits for the one before, so the times add up. A batch feeds only so many workers.</summary>
    private double SpeedUpInBatches(int workers, double callSeconds, int batchSize)
    {
        var busyWorkers = Math.Min(workers, batchSize / BatchBoard.FewestChecksPerLease);
        var messageGrowth = Math.Max(1, (double)busyWorkers / MeasuredWorkers);
        var mostLeases = Math.Max(Leases, (double)Units / BatchBoard.FewestChecksPerLease);
        var leases = Math.Min(Leases * messageGrowth, mostLeases);

        var working = WorkerSeconds / busyWorkers;
        var coordinating = CoordinatorSeconds + (leases * callSeconds);
        var sending = Work.Bytes * messageGrowth / LinkBytesPerSecond;
        return (WorkerSeconds + CoordinatorSeconds) / (working + coordinating + sending);
    }
}
