using DistributedMapf.Work;

namespace DistributedMapf.Planning.Tests.Support;

/// <summary>Carries three workers on this thread. It reorders and repeats replies and, early on, loses workers and restarts from checkpoints.</summary>
internal sealed class UnreliableCarrier
{
    public int Losses { get; private set; }

    public int Restarts { get; private set; }

    /// <summary>Runs to the end, or for that many rounds after the first plan.</summary>
    public SolveResult Run(SolveComputation computation, int seed, Action<JobProgress> watch, int mostRounds = int.MaxValue)
    {
        var random = new Random(seed);
        var coordinator = computation.CreateCoordinator();
        Dictionary<int, IWorker> workers = [];
        List<(int Worker, long Lease, byte[] Reply)> inFlight = [], delivered = [];
        for (var (round, nextId) = (0, 0); !coordinator.IsFinished && mostRounds > 0; round++)
        {
            mostRounds -= coordinator.Progress.Cost is null ? 0 : 1;
            for (; workers.Count < 3; coordinator.Join(nextId++))
                workers[nextId] = computation.CreateWorker();
            foreach (var (id, worker) in workers)
            {
                if (coordinator.Next(id) is { } lease)
                    inFlight.Add((id, lease.Number, worker.Run(lease.Request, default)));
            }

            var message = inFlight[random.Next(inFlight.Count)];
            inFlight.Remove(message);
            delivered.Add(message);
            var mishap = round < 30 ? random.Next(8) : -1;
            if (mishap == 0 && workers.Remove(message.Worker))
            {
                Losses++;
                coordinator.Lose(message.Worker);
            }

            coordinator.Merge(message.Worker, message.Lease, message.Reply);
            var (again, number, reply) = delivered[random.Next(delivered.Count)];
            coordinator.Merge(again, number, reply);
            watch(coordinator.Progress);
            if (mishap == 1 && !coordinator.IsFinished)
            {
                Restarts++;
                coordinator = computation.CreateCoordinator(coordinator.Save());
                workers.Clear();
                inFlight.Clear();
            }
        }

        coordinator.Stop(StopReason.TimeLimit);
        return coordinator.Result(default);
    }
}
