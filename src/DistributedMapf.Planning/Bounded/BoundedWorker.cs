using System.Diagnostics;
using DistributedMapf.Planning.Optimal;
using DistributedMapf.Planning.Search;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Bounded;

/// <summary>Goes on with its own <see cref="BoundedSearch"/> for the length of a lease, which holds a seed and the best bound known.</summary>
internal sealed class BoundedWorker(Problem problem, SolveOptions options, DistanceTables distances, MemoryBudget memory) : IWorker
{
    private const int BytesPerStep = 400;
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(20);

    private readonly LowLevel lowLevel = new(problem, distances);
    private BoundedSearch? search;
    private int reachable;

    public static byte[] Request(long seed, long bound) => Wire.Encode(writer =>
    {
        writer.WriteNumber(seed);
        writer.WriteNumber(bound);
    });

    public byte[] Run(byte[] request, CancellationToken cancellation)
    {
        using var reader = Wire.Open(request);
        lowLevel.Cancellation = cancellation;
        var (finding, figure) = Search(reader.ReadLong(), reader.ReadLong());
        var reply = new BoundedReport(finding == Finding.Nothing && memory.IsSpent ? Finding.OutOfMemory : finding, figure, search?.Solution ?? [], lowLevel.Counters.Values).Encode();
        Array.Clear(lowLevel.Counters.Values);
        return reply;
    }

    private (Finding Finding, long Figure) Search(long seed, long bound)
    {
        var start = Stopwatch.GetTimestamp();
        if (reachable < problem.Starts.Length && !distances.BuildFor(Slice))
            return (Finding.Nothing, 0);
        for (; reachable < problem.Starts.Length; reachable++)
        {
            if (distances[reachable][problem.Starts[reachable]] == DistanceTables.Unreachable)
                return (Finding.Unreachable, reachable);
        }

        search ??= new(lowLevel, options, new((ulong)seed));
        search.Bound = bound;
        do
        {
            var before = lowLevel.AllocatedBytes;
            search.Step();
            memory.Charge(BytesPerStep + lowLevel.AllocatedBytes - before);
        }
        while (!search.IsFinished && Stopwatch.GetElapsedTime(start) < Slice);
        return (search.Solution is not null ? Finding.Done : search.IsFinished ? Finding.Unsolvable : Finding.Nothing, search.Bound);
    }
}
