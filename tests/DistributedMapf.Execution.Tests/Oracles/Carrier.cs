using DistributedMapf.Work;

namespace DistributedMapf.Execution.Tests;

/// <summary>Carries a computation on the test's own thread, so that a seed decides the order of every message.</summary>
internal static class Carrier
{
    /// <summary>Runs with one worker, and stops it after so many leases.</summary>
    public static TResult Run<TResult>(IComputation<TResult> computation, int leases = int.MaxValue)
    {
        var (coordinator, worker) = (computation.CreateCoordinator(), computation.CreateWorker());
        coordinator.Join(0);
        for (; leases > 0 && coordinator.Next(0) is { } lease; leases--)
            coordinator.Merge(0, lease.Number, worker.Run(lease.Request, CancellationToken.None));
        Assert.True(coordinator.IsFinished || leases == 0, "the coordinator has no work, yet is not finished");
        coordinator.Stop(StopReason.Cancelled);
        return coordinator.Result(TimeSpan.Zero);
    }

    public static GraphResult Build(Plan plan, GraphOptions options) => Run(new GraphComputation(plan, options));

    /// <summary>Replies come in any order and twice; workers are lost and still reply; the coordinator restarts from checkpoints.</summary>
    public static TResult RunBadly<TResult>(Func<IComputation<TResult>> create, int seed)
    {
        var (random, computation, nextId) = (new Random(seed), create(), 0);
        var coordinator = computation.CreateCoordinator();
        var seats = new (int Id, IWorker Worker, Lease? Lease)[random.Next(2, 6)];
        Replace(Enumerable.Range(0, seats.Length));
        for (var turns = 0; !coordinator.IsFinished; turns++)
        {
            Assert.True(turns < 1_000_000, "the coordinator makes no progress");
            var slot = random.Next(seats.Length);
            var (id, worker, lease) = seats[slot];
            if (lease is null)
            {
                seats[slot].Lease = coordinator.Next(id);
                continue;
            }

            var reply = worker.Run(lease.Request, CancellationToken.None);
            seats[slot].Lease = null;
            if (random.Next(20) == 0)
            {
                coordinator.Lose(id);
                Replace([slot]);
            }

            coordinator.Merge(id, lease.Number, reply);
            coordinator.Merge(id, lease.Number, reply);
            if (random.Next(60) == 0)
            {
                coordinator = (computation = create()).CreateCoordinator(coordinator.Save());
                Replace(Enumerable.Range(0, seats.Length));
            }
        }

        return coordinator.Result(TimeSpan.Zero);

        void Replace(IEnumerable<int> slots)
        {
            foreach (var slot in slots)
            {
                seats[slot] = (++nextId, computation.CreateWorker(), null);
                coordinator.Join(nextId);
            }
        }
    }
}
