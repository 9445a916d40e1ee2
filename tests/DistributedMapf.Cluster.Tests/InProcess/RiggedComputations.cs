using DistributedMapf.Grains;
using DistributedMapf.Work;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// The real computations, except that a test can hold them back, and that some seeds make them misbehave.
/// </summary>
internal sealed class RiggedComputations(IComputationFactory real) : IComputationFactory
{
    public const int WorkerThrows = 1001;
    public const int ReplyIsGarbage = 1002;
    public const int WorkerHoards = 1003;

    private const int Stalls = 1004;
    private const int LeasesBeforeStall = 4;
    private const int TurnsBeforeStall = 200;

    /// <summary>
    /// A simulation that does a few leases each time it starts or resumes, and then waits to be stopped. So it is still
    /// running whenever a test looks.
    /// </summary>
    public static SimulationOptions StallingSimulation { get; } = new() { Seeds = 1_000_000, Seed = Stalls };

    /// <summary>Once this is set, a search can be resumed from a checkpoint, but not be started.</summary>
    public bool RefusesFreshSearches { get; set; }

    /// <summary>While this is set, a job gives out no lease until both silos' workers have joined it.</summary>
    public bool WaitsForBothSilos { get; set; }

    /// <summary>While this is set, a delivery takes some turns, and then waits to be stopped.</summary>
    public bool StallsDeliveries { get; set; }

    public IComputation Create(IJobRequest request) => request switch
    {
        SolveRequest when RefusesFreshSearches => new ResumeOnly(Real<SolveResult>(request)),
        SolveRequest { Options.Seed: >= WorkerThrows and var fault } => new Faulty(Real<SolveResult>(request), fault),
        SimulationRequest { Options.Seed: WorkerThrows } => throw new InvalidOperationException("rigged to throw"),
        SimulationRequest { Options.Seed: Stalls } =>
            new Held<SimulationResult>(Real<SimulationResult>(request), leastWorkers: 1, LeasesBeforeStall),
        DeliveryRequest when StallsDeliveries =>
            new Held<DeliveryResult>(Real<DeliveryResult>(request), leastWorkers: 1, TurnsBeforeStall),
        SolveRequest when WaitsForBothSilos => OnBothSilos<SolveResult>(request),
        GraphRequest when WaitsForBothSilos => OnBothSilos<GraphResult>(request),
        DeliveryRequest when WaitsForBothSilos => OnBothSilos<DeliveryResult>(request),
        _ => real.Create(request),
    };

    private IComputation<TResult> Real<TResult>(IJobRequest request) => (IComputation<TResult>)real.Create(request);

    private Held<TResult> OnBothSilos<TResult>(IJobRequest request) =>
        new(Real<TResult>(request), leastWorkers: 2, mostLeases: int.MaxValue);

    private sealed class ResumeOnly(IComputation<SolveResult> real) : IComputation<SolveResult>
    {
        public TimeSpan? TimeLimit => real.TimeLimit;

        public ICoordinator<SolveResult> CreateCoordinator(byte[]? checkpoint = null) =>
            real.CreateCoordinator(checkpoint ?? throw new InvalidOperationException("the search started afresh"));

        public IWorker CreateWorker() => real.CreateWorker();
    }

    private sealed class Faulty(IComputation<SolveResult> real, int fault) : IComputation<SolveResult>
    {
        public TimeSpan? TimeLimit => real.TimeLimit;

        public ICoordinator<SolveResult> CreateCoordinator(byte[]? checkpoint = null) =>
            real.CreateCoordinator(checkpoint);

        public IWorker CreateWorker() => new FaultyWorker(real.CreateWorker(), fault);
    }

    private sealed class FaultyWorker(IWorker real, int fault) : IWorker
    {
        private readonly List<byte[]> hoard = [];

        public byte[] Run(byte[] request, CancellationToken cancellation)
        {
            if (fault == WorkerThrows)
                throw new InvalidOperationException("rigged to throw");
            if (fault == ReplyIsGarbage)
                return [];
            hoard.Add(new byte[20 << 20]);
            return real.Run(request, cancellation);
        }
    }

    /// <summary>A computation that gives out leases only once enough workers have joined, and only so many.</summary>
    private sealed class Held<TResult>(IComputation<TResult> real, int leastWorkers, int mostLeases)
        : IComputation<TResult>, ITakesTurns
    {
        public TimeSpan? TimeLimit => real.TimeLimit;

        public ICoordinator<TResult> CreateCoordinator(byte[]? checkpoint = null) =>
            new HeldCoordinator<TResult>(real.CreateCoordinator(checkpoint), leastWorkers, mostLeases);

        public IWorker CreateWorker() => real.CreateWorker();

        public byte[] TakeTurn(byte[] token, CancellationToken cancellation) =>
            ((ITakesTurns)real).TakeTurn(token, cancellation);
    }

    private sealed class HeldCoordinator<TResult>(ICoordinator<TResult> real, int leastWorkers, int mostLeases)
        : ICoordinator<TResult>, IDisposable
    {
        private int joined;
        private int leased;

        public bool IsFinished => real.IsFinished;

        public JobProgress Progress => real.Progress;

        public void Join(int worker)
        {
            joined++;
            real.Join(worker);
        }

        public Lease? Next(int worker)
        {
            var isHeld = joined < leastWorkers || leased >= mostLeases;
            if (isHeld || real.Next(worker) is not { } lease)
                return null;
            leased++;
            return lease;
        }

        public void Lose(int worker) => real.Lose(worker);

        public void Merge(int worker, long lease, byte[] reply) => real.Merge(worker, lease, reply);

        public void Stop(StopReason reason) => real.Stop(reason);

        public byte[] Save() => real.Save();

        public TResult Result(TimeSpan elapsed) => real.Result(elapsed);

        public void Dispose() => (real as IDisposable)?.Dispose();
    }
}
