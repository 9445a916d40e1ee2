using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// Runs trials side by side, each a stretch at a time, and keeps the logbooks of those that can still be chosen.
/// A trial that has begun goes on before another starts, so there are at most as many under way as workers.
/// </summary>
internal sealed class SweepCoordinator : ICoordinator<DeliveryResult>
{
    public const string Stage = "deliver";

    private readonly Scene scene;
    private readonly Trial[] trials;
    private readonly Stretch?[] latest;
    private readonly Dictionary<int, List<byte[]>> logs = [];
    private readonly WorkBoard board = new();
    private RunStatus status;

    public SweepCoordinator(Scene scene, Trial[] trials, byte[]? checkpoint)
    {
        using var saved = checkpoint is null ? null : Checkpoint.Open(checkpoint);
        (this.scene, this.trials, latest) = (scene, trials, new Stretch?[trials.Length]);
        for (var trial = 0; trial < trials.Length; trial++)
        {
            if (saved?.ReadBoolean() == true)
                (latest[trial], logs[trial]) = (Stretch.Read(saved), [.. saved.ReadList(Wire.ReadBlob)]);
            if (latest[trial]?.IsOver != true)
                board.Post(trial);
        }
    }

    public bool IsFinished => board.IsClear;

    public JobProgress Progress => new() { Stage = Stage, Done = latest.Sum(stretch => stretch?.Tally.Delivered ?? 0L), Total = (long)trials.Length * scene.Tasks.Count };

    public void Join(int worker) => board.Join(worker);

    public void Lose(int worker) => board.Lose(worker);

    public Lease? Next(int worker) => board.TryLease(worker, out var lease, out var trial) ? new(lease, latest[trial]?.Token ?? Wire.Encode(trials[trial].Start(scene).Write)) : null;

    public void Merge(int worker, long lease, byte[] reply)
    {
        if (!board.TryReturn(worker, lease, out var trial))
            return;
        using var reader = Wire.Open(reply);
        var stretch = Stretch.Read(reader);
        latest[trial] = stretch with { Page = [] };
        logs.TryAdd(trial, []);
        logs[trial].Add(stretch.Page);
        if (stretch.IsOver)
            DropBeatenLogs();
        else
            board.Post(trial);
    }

    public void Stop(StopReason reason)
    {
        if (!IsFinished)
            status = reason.ToStatus();
        board.Clear();
    }

    public byte[] Save() => Checkpoint.Write(writer =>
    {
        for (var trial = 0; trial < trials.Length; trial++)
        {
            writer.Write(latest[trial] is not null);
            if (latest[trial] is not { } stretch)
                continue;
            stretch.Write(writer);
            writer.WriteList(logs.GetValueOrDefault(trial) ?? [], (output, page) => output.WriteBlob(page));
        }
    });

    /// <exception cref="InputException">A schedule would break a limit.</exception>
    public DeliveryResult Result(TimeSpan elapsed)
    {
        var result = new DeliveryResult { Status = status, Elapsed = elapsed, Trials = [.. Ended(Enumerable.Range(0, trials.Length)).Select(Describe)] };
        return Contenders() is [var chosen, ..] ? result with { Chosen = Describe(chosen), Schedule = Logbook.ToSchedule(scene, trials[chosen].Agents, logs[chosen]) } : result;

        DeliveryTrial Describe(int trial) => trials[trial].Describe(scene, TallyOf(trial));
    }

    private Tally TallyOf(int trial) => latest[trial]?.Tally ?? default;

    private IEnumerable<int> Ended(IEnumerable<int> some) => some.Where(trial => latest[trial]?.IsOver == true);

    /// <summary>Each fleet size's best trial, if it is within the tolerance; smallest fleet first. A trial that drops out never returns.</summary>
    private List<int> Contenders()
    {
        var ended = Ended(logs.Keys).Order().ToList();
        var longest = ended.Select(trial => TallyOf(trial).Makespan).DefaultIfEmpty().Min() * (1 + scene.Options.FleetTolerance);
        return [.. ended.GroupBy(trial => trials[trial].Agents).Select(fleet => fleet.MinBy(trial => TallyOf(trial).Makespan)).Where(trial => TallyOf(trial).Makespan <= longest)];
    }

    private void DropBeatenLogs()
    {
        foreach (var trial in Ended(logs.Keys).Except(Contenders()).ToList())
            logs.Remove(trial);
    }
}
