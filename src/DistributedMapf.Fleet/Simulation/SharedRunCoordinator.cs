using DistributedMapf.Fleet.Repairs;
using DistributedMapf.Fleet.Routes;
using DistributedMapf.Work;

namespace DistributedMapf.Fleet.Simulation;

/// <summary>
/// Plays a single run, and has every worker make repairs between its steps. In each <see cref="RepairRound"/> all
/// workers start from the same forecast, so one's repair may no longer fit once another's is taken; the dispatcher then
/// refuses it, and the first worker replans its robots in the next round. Replies are taken in the order of the
/// workers, so the run depends on their number but not on their speed. A lost worker's repairs are done without.
/// </summary>
internal sealed class SharedRunCoordinator : ICoordinator<ReplanResult>
{
    /// <summary>
    /// Each worker keeps a copy of the fleet, and more than this many mostly undo each other's gains.
    /// </summary>
    private const int MostWorkers = 16;

    /// <summary>
    /// About 2 ms. In longer rounds the workers drift apart, and most repairs of a crowd no longer fit.
    /// </summary>
    private const int WorkPerRound = 10_000;

    private readonly FinishedRuns finished;
    private readonly ComparedRun run;
    private readonly LeaseBook<int> leases = new();

    // The workers of this round that have yet to be asked, each with its share, and the repairs of each share.
    private readonly Dictionary<int, Share> unasked = [];
    private readonly SortedDictionary<int, TimedRoute[][]> replies = [];

    // The workers whose copies lack nothing but what was taken in the last round.
    private readonly HashSet<int> upToDate = [];
    private readonly HashSet<int> answered = [];
    private readonly List<TimedRoute[]> taken = [];
    private readonly List<int[]> refused = [];

    // What each worker may still spend before the next step, and whether any in this round has a use for it.
    private long workLeft;
    private bool anyHasMoreToTry;
    private RunStatus? stoppedAs;

    public SharedRunCoordinator(ReplanJob job, byte[]? checkpoint)
    {
        finished = new(job, checkpoint);
        run = new(job, job.CreateComparison(), number: 0);
        workLeft = Replanned.WorkForRepairs;
        FinishIfOver();
    }

    public bool IsFinished => stoppedAs is not null || finished.AreAll;

    public JobProgress Progress => finished.Progress(finished.AreAll ? 0 : Replanned.Dispatcher.Arrived);

    private ReplannedRun Replanned => run.Replanned;

    private bool IsRoundOpen => unasked.Count > 0 || leases.InFlightCount > 0;

    public void Join(int worker) => leases.Join(worker);

    public void Lose(int worker)
    {
        leases.Lose(worker, out _);
        unasked.Remove(worker);
        EndRoundIfAnswered();
    }

    public Lease? Next(int worker)
    {
        if (IsFinished || !leases.IsIdle(worker))
            return null;
        if (!IsRoundOpen)
            BeginRound();
        if (!unasked.Remove(worker, out var share))
            return null;
        var dispatcher = Replanned.Dispatcher;
        var hasCopy = upToDate.Contains(worker);
        var round = new RepairRound(
            Routes: hasCopy ? [] : dispatcher.Order.Copy(),
            Taken: hasCopy ? taken : [],
            Retries: share.Index == 0 ? refused : [],
            [.. dispatcher.States],
            Math.Min(workLeft, WorkPerRound),
            share);
        return new(leases.Issue(worker, share.Index), Wire.Encode(round.Write));
    }

    public void Merge(int worker, long lease, byte[] reply)
    {
        if (!leases.TryReturn(worker, lease, out var share))
            return;
        using var reader = Wire.Open(reply);
        replies[share] = RepairRound.ReadRepairs(reader);
        anyHasMoreToTry |= reader.ReadBoolean();
        answered.Add(worker);
        EndRoundIfAnswered();
    }

    public void Stop(StopReason reason)
    {
        if (!IsFinished)
            stoppedAs = reason.ToStatus();
        leases.AbandonAll();
    }

    public byte[] Save() => finished.Save();

    public ReplanResult Result(TimeSpan elapsed) => finished.Summarize(stoppedAs ?? RunStatus.Complete, elapsed);

    private void BeginRound()
    {
        int[] workers = [.. leases.Workers.Order().Take(MostWorkers)];
        foreach (var (index, worker) in workers.Index())
            unasked[worker] = new(index, workers.Length);
    }

    private void EndRoundIfAnswered()
    {
        if (IsFinished || IsRoundOpen || replies.Count == 0)
            return;
        TakeRepairs();
        upToDate.Clear();
        upToDate.UnionWith(answered);
        answered.Clear();
        workLeft -= WorkPerRound;
        if (workLeft > 0 && anyHasMoreToTry)
            Replanned.Dispatcher.UpdateForecast(Replanned.Step);
        else
            PlayStep();
        anyHasMoreToTry = false;
    }

    private void TakeRepairs()
    {
        taken.Clear();
        refused.Clear();
        foreach (var repair in replies.Values.SelectMany(repairs => repairs))
        {
            if (Replanned.Offer(repair))
                taken.Add(repair);
            else
                refused.Add(Array.ConvertAll(repair, route => route.Robot));
        }

        replies.Clear();
    }

    private void PlayStep()
    {
        var rescuesBefore = Replanned.Rescues;
        Replanned.Advance(CancellationToken.None);
        if (Replanned.Rescues > rescuesBefore)
            upToDate.Clear();
        workLeft = Replanned.WorkForRepairs;
        FinishIfOver();
    }

    private void FinishIfOver()
    {
        if (Replanned.IsOver)
            finished.Add(number: 0, run.Finish(CancellationToken.None));
    }
}
