using DistributedMapf.Planning.Optimal;
using DistributedMapf.Planning.Tidying;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Bounded;

/// <summary>
/// Races the workers, each in a whole tree of its own from its own seed, and shares their best bound. How soon a greedy
/// search ends depends much on luck, so that gains more than dividing one tree. A lost worker's tree is not needed by
/// the others, and a checkpoint holds only the bound.
/// </summary>
internal sealed class BoundedCoordinator(Problem problem, SolveOptions options, PlanTidier tidier, TimeProvider time)
    : IPlanSearch
{
    /// <summary>How long the root may have the workers to itself, or a quarter of the time limit if less.</summary>
    private static readonly TimeSpan RootPatience = TimeSpan.FromSeconds(3);

    private readonly long startedAt = time.GetTimestamp();
    private readonly Counters counters = new();
    private readonly SearchOutcome outcome = new(problem);

    // Nothing need be remembered of a lease, since none is ever leased again.
    private LeaseBook<ValueTuple> leases = new();
    private int[][]? paths;
    private long lowerBound;

    public Counters Counts => counters;

    public bool IsFinished => outcome.HasEnded;

    public bool HasProof => outcome.IsProof;

    /// <summary>
    /// Whether the root is still being planned, and other searches should wait for it. Where there is room the root is
    /// nearly a plan, and far cheaper than the first one that another search would end the job with.
    /// </summary>
    public bool IsPlanningRoot
    {
        get
        {
            var hasLeftRoot = counters[Counter.Bypasses] + counters[Counter.Expanded] > 0;
            if (hasLeftRoot)
                return false;
            var elapsed = time.GetElapsedTime(startedAt);
            var hasUsedItsShare = options.TimeLimit is { } limit && elapsed > limit / 4;
            return elapsed < RootPatience && !hasUsedItsShare;
        }
    }

    public JobProgress Progress => new()
    {
        Stage = "solve",
        Done = counters[Counter.Expanded],
        LowerBound = lowerBound,
        Cost = paths?.Sum(path => path.Length - 1L),
    };

    public static BoundedCoordinator Restore(
        Problem problem,
        SolveOptions options,
        PlanTidier tidier,
        TimeProvider time,
        byte[] checkpoint)
    {
        using var reader = Checkpoint.Open(checkpoint);
        var coordinator = new BoundedCoordinator(problem, options, tidier, time)
        {
            leases = new(issued: reader.ReadLong()),
            lowerBound = reader.ReadLong(),
        };
        coordinator.counters.Add(reader.ReadList(Wire.ReadLong));
        return coordinator;
    }

    /// <summary>Takes in a lower bound. A higher one allows the workers dearer paths.</summary>
    public void RaiseBound(long bound) => lowerBound = Math.Max(lowerBound, bound);

    public void Join(int worker) => leases.Join(worker);

    public void Lose(int worker) => leases.Lose(worker, out _);

    public Lease? Next(int worker)
    {
        if (IsFinished || !leases.IsIdle(worker))
            return null;
        var number = leases.Issue(worker, default);
        return new(number, new BoundedRequest(Seeds.Derive(options.Seed, number), lowerBound).Encode());
    }

    public void Merge(int worker, long lease, byte[] reply)
    {
        if (!IsFinished && leases.TryReturn(worker, lease, out _))
            Merge(BoundedReply.Decode(reply));
    }

    public void Stop(StopReason reason) => outcome.Stopped(reason);

    public byte[] Save() => Checkpoint.Write(writer =>
    {
        writer.WriteNumber(leases.Issued);
        writer.WriteNumber(lowerBound);
        writer.WriteList(counters.Values, Wire.WriteNumber);
    });

    public SolveResult Result(TimeSpan elapsed)
    {
        var budget = new FinishingReserve(problem, options, time).Budget(outcome, elapsed, steps: lowerBound);
        var tidied = paths is null ? null : tidier.Tidy(paths, budget);
        var result = outcome.Result(tidied, lowerBound, elapsed);
        return result with { Expanded = counters[Counter.Expanded], Counters = counters.ByName() };
    }

    private void Merge(BoundedReply reply)
    {
        counters.Add(reply.Counts);
        if (outcome.EndsOn(reply.Outcome, reply.UnreachableAgent))
            return;
        RaiseBound(reply.LowerBound);
        if (reply.Outcome != LeaseOutcome.PlanFound)
            return;
        paths = reply.Paths;
        outcome.Bounded();
    }
}
