using DistributedMapf.Grains;
using DistributedMapf.Work;

namespace DistributedMapf.Cluster.Tests;

/// <summary>The real computations, but that a search or a simulation with one of these seeds misbehaves.</summary>
internal sealed class RiggedComputations(IComputationFactory real) : IComputationFactory
{
    public const int WorkerThrows = 1001;
    public const int ReplyIsGarbage = 1002;
    public const int WorkerHoards = 1003;

    /// <summary>The search cannot be started, but only be resumed from a checkpoint, once this is set.</summary>
    public bool RefusesFreshSearches { get; set; }

    public IComputation Create(IJobRequest request) => request switch
    {
        SolveRequest { Options.Seed: var seed } when seed >= WorkerThrows || RefusesFreshSearches => new Rigged((IComputation<SolveResult>)real.Create(request), seed, RefusesFreshSearches),
        SimulationRequest { Options.Seed: WorkerThrows } => throw new InvalidOperationException("rigged to throw"),
        _ => real.Create(request),
    };

    private sealed class Rigged(IComputation<SolveResult> real, int fault, bool resumesOnly) : IComputation<SolveResult>, IWorker
    {
        private readonly List<byte[]> hoard = [];
        private IWorker? worker;

        public TimeSpan? TimeLimit => real.TimeLimit;

        public ICoordinator<SolveResult> CreateCoordinator(byte[]? checkpoint = null) =>
            resumesOnly && checkpoint is null ? throw new InvalidOperationException("the search started afresh") : real.CreateCoordinator(checkpoint);

        public IWorker CreateWorker() => resumesOnly ? real.CreateWorker() : new Rigged(real, fault, resumesOnly) { worker = real.CreateWorker() };

        public byte[] Run(byte[] request, CancellationToken cancellation)
        {
            if (fault != WorkerHoards || worker is null)
                return fault == ReplyIsGarbage ? [] : throw new InvalidOperationException("rigged to throw");
            hoard.Add(new byte[20 << 20]);
            return worker.Run(request, cancellation);
        }
    }
}
