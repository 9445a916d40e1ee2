using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// A <see cref="TokenOwner"/> as a coordinator: each lease is one agent's turn, so one is out at a time. An agent's
/// turns go to one worker for as long as the workers stay the same. A turn that is lost with its worker is offered
/// again.
/// </summary>
internal sealed class TokenCoordinator(TokenOwner owner) : ICoordinator<DeliveryResult>, IDisposable
{
    /// <summary>The work of a lease is the agent whose turn it is.</summary>
    private readonly LeaseBook<int> leases = new();

    public bool IsFinished => owner.IsFinished;

    public JobProgress Progress => owner.Progress;

    public void Join(int worker) => leases.Join(worker);

    public void Lose(int worker) => leases.Lose(worker, out _);

    public Lease? Next(int worker)
    {
        if (IsFinished || leases.InFlightCount > 0 || !leases.IsIdle(worker))
            return null;
        var agent = owner.Holder;
        if (leases.Workers.ElementAt(agent % leases.Workers.Count) != worker)
            return null;
        return new(leases.Issue(worker, agent), owner.Offer(), agent);
    }

    public void Merge(int worker, long lease, byte[] reply)
    {
        if (leases.TryReturn(worker, lease, out _))
            owner.Accept(reply);
    }

    public void Stop(StopReason reason) => owner.Stop(reason);

    public byte[] Save() => owner.Save();

    public DeliveryResult Result(TimeSpan elapsed) => owner.Result(elapsed);

    public void Dispose() => owner.Dispose();
}
