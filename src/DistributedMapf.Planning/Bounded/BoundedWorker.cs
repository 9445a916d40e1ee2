using DistributedMapf.Planning.Optimal;
using DistributedMapf.Planning.Search;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Bounded;

/// <summary>Goes on with its own <see cref="BoundedSearch"/> for the length of each lease.</summary>
internal sealed class BoundedWorker(
    Problem problem,
    SolveOptions options,
    DistanceTables distances,
    MemoryBudget memory,
    TimeProvider time) : IWorker
{
    private const int BytesPerStep = 400;
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(20);

    private readonly LowLevel lowLevel = new(problem, distances);
    private BoundedSearch? search;

    // The first agents, whose goals are known to be in reach.
    private int checkedAgents;

    public byte[] Run(byte[] request, CancellationToken cancellation)
    {
        lowLevel.Cancellation = cancellation;
        var reply = Search(BoundedRequest.Decode(request)) with { Counts = lowLevel.Counters.Values };
        if (reply.Outcome == LeaseOutcome.Unfinished && memory.IsSpent)
            reply = reply with { Outcome = LeaseOutcome.OutOfMemory };
        var encoded = reply.Encode();
        Array.Clear(lowLevel.Counters.Values);
        return encoded;
    }

    private BoundedReply Search(BoundedRequest request)
    {
        var startedAt = time.GetTimestamp();
        if (checkedAgents < problem.Starts.Length && !distances.BuildFor(Slice))
            return new(LeaseOutcome.Unfinished, LowerBound: 0);
        for (; checkedAgents < problem.Starts.Length; checkedAgents++)
        {
            if (distances[checkedAgents][problem.Starts[checkedAgents]] == DistanceTables.Unreachable)
                return new(LeaseOutcome.UnreachableGoal, LowerBound: 0) { UnreachableAgent = checkedAgents };
        }

        search ??= new(lowLevel, options, new((ulong)request.Seed));
        search.RaiseBound(request.LowerBound);
        do
        {
            var bytesBefore = lowLevel.AllocatedBytes;
            search.Step();
            memory.Charge(BytesPerStep + lowLevel.AllocatedBytes - bytesBefore);
        }
        while (!search.IsFinished && time.GetElapsedTime(startedAt) < Slice);
        if (search.Solution is { } paths)
            return new(LeaseOutcome.PlanFound, search.Bound) { Paths = paths };
        return new(search.IsFinished ? LeaseOutcome.Unsolvable : LeaseOutcome.Unfinished, search.Bound);
    }
}
