using DistributedMapf.Work;

namespace DistributedMapf.Fleet.Simulation;

/// <summary>
/// Gives each worker whole runs, which a <see cref="SeparateRunsWorker"/> plays a slice at a time. A run does not
/// depend on who plays it, so neither does the result. That of a lost worker starts again on another.
/// </summary>
internal sealed class SeparateRunsCoordinator : ICoordinator<ReplanResult>
{
    private readonly FinishedRuns finished;
    private readonly LeaseBook<int> leases = new();
    private readonly PriorityQueue<int, int> waiting = new();

    // By worker: the run that it has begun, and how many robots have arrived in it.
    private readonly Dictionary<int, (int Run, int Arrived)> underWay = [];
    private RunStatus? stoppedAs;

    public SeparateRunsCoordinator(ReplanJob job, byte[]? checkpoint)
    {
        finished = new(job, checkpoint);
        foreach (var run in Enumerable.Range(0, job.Options.RunCount).Where(run => !finished.Has(run)))
            waiting.Enqueue(run, run);
    }

    public bool IsFinished => stoppedAs is not null || finished.AreAll;

    public JobProgress Progress => finished.Progress(underWay.Values.Sum(run => (long)run.Arrived));

    public void Join(int worker) => leases.Join(worker);

    public void Lose(int worker)
    {
        leases.Lose(worker, out _);
        if (underWay.Remove(worker, out var lost))
            waiting.Enqueue(lost.Run, lost.Run);
    }

    public Lease? Next(int worker)
    {
        if (IsFinished || !leases.IsIdle(worker))
            return null;
        if (!underWay.ContainsKey(worker) && waiting.TryDequeue(out var next, out _))
            underWay[worker] = (next, Arrived: 0);
        if (!underWay.TryGetValue(worker, out var own))
            return null;
        return new(leases.Issue(worker, own.Run), Wire.Encode(writer => writer.WriteNumber(own.Run)));
    }

    public void Merge(int worker, long lease, byte[] reply)
    {
        if (!leases.TryReturn(worker, lease, out var run))
            return;
        using var reader = Wire.Open(reply);
        var isOver = reader.ReadBoolean();
        if (isOver)
        {
            finished.Add(run, RunOutcome.Read(reader));
            underWay.Remove(worker);
        }
        else
        {
            underWay[worker] = (run, Arrived: reader.ReadInt());
        }
    }

    public void Stop(StopReason reason)
    {
        if (!IsFinished)
            stoppedAs = reason.ToStatus();
        leases.AbandonAll();
    }

    public byte[] Save() => finished.Save();

    public ReplanResult Result(TimeSpan elapsed) => finished.Summarize(stoppedAs ?? RunStatus.Complete, elapsed);
}
