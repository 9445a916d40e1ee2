using DistributedMapf.Work;

namespace DistributedMapf.Execution.Tests;

/// <summary>
/// Carries a computation on the test's own thread, so that a seed decides the order of every message.
/// </summary>
internal static class Carrier
{
    /// <summary>Has one worker answer leases, until the coordinator is finished or there have been so many.</summary>
    public static void Serve(ICoordinator coordinator, IWorker worker, int leases = int.MaxValue)
    {
        coordinator.Join(0);
        for (; leases > 0 && coordinator.Next(0) is { } lease; leases--)
            coordinator.Merge(0, lease.Number, worker.Run(lease.Request, CancellationToken.None));
        Assert.True(coordinator.IsFinished || leases == 0, "the coordinator has no work, yet is not finished");
    }

    /// <summary>Runs with one worker, and stops it after so many leases.</summary>
    public static TResult Run<TResult>(
        IComputation<TResult> computation,
        int leases = int.MaxValue,
        StopReason reason = StopReason.Cancelled)
    {
        var coordinator = computation.CreateCoordinator();
        Serve(coordinator, computation.CreateWorker(), leases);
        coordinator.Stop(reason);
        return coordinator.Result(TimeSpan.Zero);
    }

    public static GraphResult Build(Plan plan, GraphOptions options) => Run(new GraphComputation(plan, options));

    /// <summary>A job with other limits than its options would give it.</summary>
    public static BtpgComputation WithEffort(Plan plan, GraphOptions options, SearchEffort effort) =>
        new(new(plan, options) { Effort = effort }, TimeProvider.System, new());

    /// <summary>
    /// Replies come in any order and twice; workers are lost and still reply; the coordinator restarts from
    /// checkpoints.
    /// </summary>
    public static TResult RunWithFaults<TResult>(Func<IComputation<TResult>> create, int seed)
    {
        var random = new Random(seed);
        var computation = create();
        var coordinator = computation.CreateCoordinator();
        var lastId = 0;
        var workers = new (int Id, IWorker Worker, Lease? Lease)[random.Next(2, 6)];
        ReplaceAll();
        for (var turns = 0; !coordinator.IsFinished; turns++)
        {
            Assert.True(turns < 1_000_000, "the coordinator makes no progress");
            var slot = random.Next(workers.Length);
            var (id, worker, lease) = workers[slot];
            if (lease is null)
            {
                workers[slot].Lease = coordinator.Next(id);
                continue;
            }

            var reply = worker.Run(lease.Request, CancellationToken.None);
            workers[slot].Lease = null;
            if (random.Next(20) == 0)
            {
                coordinator.Lose(id);
                Replace(slot);
            }

            coordinator.Merge(id, lease.Number, reply);
            coordinator.Merge(id, lease.Number, reply);
            if (random.Next(60) == 0)
            {
                computation = create();
                coordinator = computation.CreateCoordinator(coordinator.Save());
                ReplaceAll();
            }
        }

        return coordinator.Result(TimeSpan.Zero);

        void ReplaceAll()
        {
            for (var slot = 0; slot < workers.Length; slot++)
                Replace(slot);
        }

        void Replace(int slot)
        {
            lastId++;
            workers[slot] = (lastId, computation.CreateWorker(), null);
            coordinator.Join(lastId);
        }
    }
}
