using System.Text.Json;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// A search's account of its work and memory, and the place where it learns that it must stop. Searches are steered by
/// counted work and never by the clock, so a lone worker repeats itself exactly.
/// </summary>
internal sealed class WorkMeter(MemoryBudget memory)
{
    public static readonly int CounterCount = Enum.GetValues<ContinuousCounter>().Length;

    private const int WorkBetweenPolls = 1024;

    private long nextPoll;

    public CancellationToken Cancellation { get; set; }

    public MemoryBudget Memory => memory;

    public long MemoryLimit => memory.Limit;

    /// <summary>The work done so far, in units of about one search state.</summary>
    public long Work { get; private set; }

    public long[] Counts { get; } = new long[CounterCount];

    /// <summary>The counts under the names that results report.</summary>
    public static Dictionary<string, long> ByName(long[] counts) => Enum.GetValues<ContinuousCounter>().ToDictionary(
        counter => JsonNamingPolicy.CamelCase.ConvertName(counter.ToString()),
        counter => counts[(int)counter]);

    public void Count(ContinuousCounter counter, long times = 1) => Counts[(int)counter] += times;

    /// <summary>Counts work, and now and then calls <see cref="Poll"/>.</summary>
    public void Spend(int work)
    {
        Work += work;
        if (Work < nextPoll)
            return;
        nextPoll = Work + WorkBetweenPolls;
        Poll();
    }

    /// <summary>Ends the search by an exception if it must stop.</summary>
    /// <exception cref="OperationCanceledException">The lease is no longer wanted.</exception>
    /// <exception cref="InsufficientMemoryException">The memory limit has run out.</exception>
    public void Poll()
    {
        Cancellation.ThrowIfCancellationRequested();
        if (memory.IsSpent)
            throw new InsufficientMemoryException();
    }

    /// <summary>Cheap enough for loops whose work is not counted.</summary>
    /// <exception cref="OperationCanceledException">The lease is no longer wanted.</exception>
    public void ThrowIfCancelled() => Cancellation.ThrowIfCancellationRequested();

    /// <summary>Counts memory against the limit. A negative amount gives memory back.</summary>
    public void Charge(long bytes) => memory.Charge(bytes);

    /// <summary>Checks the size of a block that may be very large, before it is allocated.</summary>
    /// <exception cref="InsufficientMemoryException">The block alone is past the limit.</exception>
    public void CheckAllocation(double bytes)
    {
        if (bytes > memory.Limit)
            throw new InsufficientMemoryException();
    }
}
