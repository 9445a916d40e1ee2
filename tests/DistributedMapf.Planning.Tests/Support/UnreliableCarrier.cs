using DistributedMapf.Work;

namespace DistributedMapf.Planning.Tests.Support;

/// <summary>
/// Carries three workers on this thread. It reorders and repeats replies and, early on, loses workers and restarts from
/// checkpoints. A seed fixes the run if the computation's clock counts work.
/// </summary>
internal sealed class UnreliableCarrier
{
    private const int WorkerCount = 3;
    private const int RoundsWithFaults = 30;

    private enum Fault
    {
        None,
        LostWorker,
        Restart,
    }

    public int Losses { get; private set; }

    public int Restarts { get; private set; }

    /// <summary>
    /// Runs to the end, or for that many rounds after the first plan. A round delivers one new reply.
    /// </summary>
    public SolveResult Run(
        SolveComputation computation,
        int seed,
        Action<JobProgress> watch,
        int mostRounds = int.MaxValue)
    {
        var random = new Random(seed);
        var coordinator = computation.CreateCoordinator();
        Dictionary<int, IWorker> workers = [];
        List<(int Worker, long Lease, byte[] Reply)> inFlight = [];
        List<(int Worker, long Lease, byte[] Reply)> delivered = [];
        var nextId = 0;
        var roundsWithPlan = 0;
        for (var round = 0; !coordinator.IsFinished && roundsWithPlan < mostRounds; round++)
        {
            if (coordinator.Progress.Cost is not null)
                roundsWithPlan++;
            while (workers.Count < WorkerCount)
            {
                workers[nextId] = computation.CreateWorker();
                coordinator.Join(nextId);
                nextId++;
            }

            foreach (var (id, worker) in workers)
            {
                if (coordinator.Next(id) is { } lease)
                    inFlight.Add((id, lease.Number, worker.Run(lease.Request, default)));
            }

            var message = inFlight[random.Next(inFlight.Count)];
            inFlight.Remove(message);
            delivered.Add(message);
            var fault = round < RoundsWithFaults ? DrawFault(random) : Fault.None;
            if (fault == Fault.LostWorker && workers.Remove(message.Worker))
            {
                Losses++;
                coordinator.Lose(message.Worker);
            }

            coordinator.Merge(message.Worker, message.Lease, message.Reply);
            var repeated = delivered[random.Next(delivered.Count)];
            coordinator.Merge(repeated.Worker, repeated.Lease, repeated.Reply);
            watch(coordinator.Progress);
            if (fault == Fault.Restart && !coordinator.IsFinished)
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

    private static Fault DrawFault(Random random) => random.Next(8) switch
    {
        0 => Fault.LostWorker,
        1 => Fault.Restart,
        _ => Fault.None,
    };
}
