using DistributedMapf.Work;

namespace DistributedMapf.Planning;

/// <summary>
/// Wraps a search, and records how its cost and lower bound change for <see cref="SolveResult.History"/>. The history
/// is not part of a checkpoint.
/// </summary>
internal sealed class HistoryRecorder : ICoordinator<SolveResult>
{
    /// <summary>Each milestone is this many times later than the one before, so an hour takes a few hundred.</summary>
    private const double Spacing = 1.03;

    private readonly ICoordinator<SolveResult> search;
    private readonly TimeProvider time;
    private readonly long startedAt;
    private readonly List<Milestone> history = [];

    public HistoryRecorder(ICoordinator<SolveResult> search, TimeProvider? time = null)
    {
        this.search = search;
        this.time = time ?? TimeProvider.System;
        startedAt = this.time.GetTimestamp();
    }

    public bool IsFinished => search.IsFinished;

    public JobProgress Progress => search.Progress;

    public void Join(int worker) => search.Join(worker);

    public void Lose(int worker) => search.Lose(worker);

    public Lease? Next(int worker) => search.Next(worker);

    public void Merge(int worker, long lease, byte[] reply)
    {
        search.Merge(worker, lease, reply);
        RecordMilestone();
    }

    public void Stop(StopReason reason) => search.Stop(reason);

    public byte[] Save() => search.Save();

    public SolveResult Result(TimeSpan elapsed)
    {
        // A search that was resumed from a checkpoint has run for longer than this object has existed.
        var searchEndedAt = time.GetTimestamp();
        var sinceStart = time.GetElapsedTime(startedAt, searchEndedAt);
        var beforeStart = elapsed > sinceStart ? elapsed - sinceStart : TimeSpan.Zero;
        var result = search.Result(elapsed);
        history.RemoveAll(milestone => milestone.Elapsed + beforeStart >= elapsed);
        var earlier = history.ConvertAll(milestone => milestone with { Elapsed = milestone.Elapsed + beforeStart });

        // Tidying and validating the plan count as running time.
        elapsed += time.GetElapsedTime(searchEndedAt);
        var last = new Milestone(elapsed, result.Plan?.Cost, result.LowerBound);
        return result with { Elapsed = elapsed, History = [.. earlier, last] };
    }

    /// <summary>Records the first plan at once, and any other change if the last milestone is old enough.</summary>
    private void RecordMilestone()
    {
        var last = history.Count > 0 ? history[^1] : default;
        var now = time.GetElapsedTime(startedAt);
        var isDue = now >= Spacing * last.Elapsed;
        if (!isDue && last.Cost is not null)
            return;
        var progress = search.Progress;
        var latest = new Milestone(now, progress.Cost, progress.LowerBound ?? 0);
        var hasChanged = latest with { Elapsed = last.Elapsed } != last;
        if (hasChanged && (isDue || latest.Cost is not null))
            history.Add(latest);
    }
}
