using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// A <see cref="TokenKeeper"/> as a coordinator: each lease is one agent's turn, so one is out at a time. An agent's
/// turns go to one worker for as long as the workers stay the same. A turn that is lost with its worker is offered again.
/// </summary>
internal sealed class TokenCoordinator(TokenKeeper keeper) : ICoordinator<DeliveryResult>, IDisposable
{
    private readonly List<int> workers = [];
    private (int Worker, long Lease)? held;
    private long leases;

    public bool IsFinished => keeper.IsFinished;

    public JobProgress Progress => keeper.Progress;

    public void Join(int worker) => workers.Add(worker);

    public void Lose(int worker)
    {
        workers.Remove(worker);
        if (held?.Worker == worker)
            held = null;
    }

    public Lease? Next(int worker)
    {
        if (held is not null || IsFinished || workers.Count == 0 || workers[keeper.Bearer % workers.Count] != worker)
            return null;
        held = (worker, ++leases);
        return new(leases, keeper.Offer(), keeper.Bearer);
    }

    public void Merge(int worker, long lease, byte[] reply)
    {
        if (held != (worker, lease))
            return;
        held = null;
        keeper.Accept(reply);
    }

    public void Stop(StopReason reason) => keeper.Stop(reason);

    public byte[] Save() => keeper.Save();

    public DeliveryResult Result(TimeSpan elapsed) => keeper.Result(elapsed);

    public void Dispose() => keeper.Dispose();
}
