using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// Owns the token and the log of one trial while agents elsewhere take the turns. An agent's state travels in the
/// token, so agents store nothing, and one record holds the whole run. Turns are deterministic, so a run that resumes
/// from any checkpoint, however old, ends in the same schedule. It is not thread-safe and never blocks.
/// </summary>
internal sealed class TokenOwner : IDisposable
{
    private readonly DeliveryModel model;
    private readonly Trial trial;
    private readonly Token token;
    private readonly StepLog log = new();
    private RunStatus status;

    public TokenOwner(DeliveryModel model, Trial trial, byte[]? checkpoint)
    {
        using var saved = checkpoint is null ? null : Checkpoint.Open(checkpoint);
        this.model = model;
        this.trial = trial;
        token = saved is null ? trial.Start(model) : Token.Read(model, saved);
        log.Append(saved?.ReadBlob() ?? []);
    }

    public bool IsFinished => token.IsOver || status != RunStatus.Complete;

    /// <summary>The agent whose turn it is, until the run is finished.</summary>
    public int Holder => token.Holder;

    public JobProgress Progress =>
        new() { Stage = SweepCoordinator.Stage, Done = token.Totals.Delivered, Total = model.Tasks.Count };

    /// <summary>The token, for the holder. It may be offered any number of times.</summary>
    public byte[] Offer() => Checkpoint.Write(token.Write);

    /// <summary>Takes in a turn. One that is repeated or late changes nothing, and gives false.</summary>
    public bool Accept(byte[] reply)
    {
        var turn = Turn.Decode(reply);
        if (IsFinished || turn.Number != token.TurnNumber)
            return false;
        log.Apply(token, turn);
        return true;
    }

    /// <summary>Finishes now, with no schedule unless it is whole.</summary>
    public void Stop(StopReason reason)
    {
        if (!IsFinished)
            status = reason.ToStatus();
    }

    /// <summary>A versioned checkpoint, valid at any moment. It grows with the schedule.</summary>
    public byte[] Save() => Checkpoint.Write(writer =>
    {
        token.Write(writer);
        writer.WriteBlob(log.ToBytes());
    });

    /// <summary>The outcome, once finished.</summary>
    /// <exception cref="InputException">The schedule would break a limit.</exception>
    public DeliveryResult Result(TimeSpan elapsed)
    {
        if (status != RunStatus.Complete)
            return new() { Status = status, Elapsed = elapsed };
        var outcome = trial.Describe(model, token.Totals);
        var schedule = StepLog.ToSchedule(model, trial.Agents, [log.ToBytes()]);
        return new() { Chosen = outcome, Trials = [outcome], Schedule = schedule, Elapsed = elapsed };
    }

    public void Dispose() => log.Dispose();
}
