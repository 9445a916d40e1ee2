using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// Runs trials side by side, each one lease at a time, and keeps the logs of those that can still be chosen.
/// A trial that has begun goes on before another starts, so there are at most as many under way as workers.
/// </summary>
internal sealed class SweepCoordinator : ICoordinator<DeliveryResult>
{
    public const string Stage = "deliver";

    private readonly DeliveryModel model;
    private readonly Trial[] trials;

    /// <summary>Each trial's latest reply, without its log; null until it has one.</summary>
    private readonly TrialReply?[] latest;
    private readonly Dictionary<int, List<byte[]>> logs = [];
    private readonly WorkBoard board = new();
    private RunStatus status;

    public SweepCoordinator(DeliveryModel model, Trial[] trials, byte[]? checkpoint)
    {
        using var saved = checkpoint is null ? null : Checkpoint.Open(checkpoint);
        this.model = model;
        this.trials = trials;
        latest = new TrialReply?[trials.Length];
        for (var trial = 0; trial < trials.Length; trial++)
        {
            if (saved?.ReadBoolean() == true)
            {
                latest[trial] = TrialReply.Read(saved);
                logs[trial] = [.. saved.ReadList(Wire.ReadBlob)];
            }

            if (!HasEnded(trial))
                board.Post(trial);
        }
    }

    public bool IsFinished => board.IsClear;

    public JobProgress Progress => new()
    {
        Stage = Stage,
        Done = latest.Sum(reply => reply?.Totals.Delivered ?? 0L),
        Total = (long)trials.Length * model.Tasks.Count,
    };

    public void Join(int worker) => board.Join(worker);

    public void Lose(int worker) => board.Lose(worker);

    public Lease? Next(int worker)
    {
        if (!board.TryLease(worker, out var lease, out var trial))
            return null;
        return new(lease, latest[trial]?.Token ?? Wire.Encode(trials[trial].Start(model).Write));
    }

    public void Merge(int worker, long lease, byte[] reply)
    {
        if (!board.TryReturn(worker, lease, out var trial))
            return;
        using var reader = Wire.Open(reply);
        var outcome = TrialReply.Read(reader);
        latest[trial] = outcome with { Log = [] };
        logs.TryAdd(trial, []);
        logs[trial].Add(outcome.Log);
        if (outcome.IsOver)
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
            if (latest[trial] is not { } reply)
                continue;
            reply.Write(writer);
            writer.WriteList(logs.GetValueOrDefault(trial) ?? [], (output, log) => output.WriteBlob(log));
        }
    });

    /// <exception cref="InputException">A schedule would break a limit.</exception>
    public DeliveryResult Result(TimeSpan elapsed)
    {
        var ended = Enumerable.Range(0, trials.Length).Where(HasEnded);
        var result = new DeliveryResult { Status = status, Elapsed = elapsed, Trials = [.. ended.Select(Describe)] };
        if (Contenders() is not [var chosen, ..])
            return result;
        var schedule = StepLog.ToSchedule(model, trials[chosen].Agents, logs[chosen]);
        return result with { Chosen = Describe(chosen), Schedule = schedule };
    }

    private DeliveryTrial Describe(int trial) => trials[trial].Describe(model, latest[trial]?.Totals ?? default);

    private long MakespanOf(int trial) => latest[trial]?.Totals.Makespan ?? 0;

    private bool HasEnded(int trial) => latest[trial]?.IsOver == true;

    /// <summary>
    /// Each fleet size's best trial, if it is within the tolerance of the best of all; smallest fleet first.
    /// The best only gets better, so a trial that drops out never returns.
    /// </summary>
    private List<int> Contenders()
    {
        var ended = logs.Keys.Where(HasEnded).Order().ToList();
        var shortest = ended.Select(MakespanOf).DefaultIfEmpty().Min();
        var tolerated = shortest * (1 + model.Options.FleetTolerance);
        var bestOfEachSize = ended.GroupBy(trial => trials[trial].Agents).Select(fleet => fleet.MinBy(MakespanOf));
        return [.. bestOfEachSize.Where(trial => MakespanOf(trial) <= tolerated)];
    }

    private void DropBeatenLogs()
    {
        foreach (var trial in logs.Keys.Where(HasEnded).Except(Contenders()).ToList())
            logs.Remove(trial);
    }
}
