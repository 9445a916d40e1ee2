using System.Diagnostics;
using System.Runtime.ExceptionServices;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

/// <summary>
/// Keeps the time limit while input is read. The reading runs on a thread of its own, which is left behind if it is
/// late, so no parser has to look at a clock. Small input is always read to its end, however slow the machine.
/// </summary>
/// <param name="limit">The time limit of the whole command; null for none.</param>
/// <param name="clock">Null for the system's.</param>
internal sealed class TimedReading(TimeSpan? limit, TimeProvider? clock = null) : IReadingBudget
{
    /// <summary>The memory, by the readers' own estimate, from which input counts as large.</summary>
    private const long LargeBytes = 8 << 20;

    /// <summary>
    /// Work gets this much after any reading, so that an easy problem in a large file still has an answer.
    /// </summary>
    private static readonly TimeSpan ShortestWork = TimeSpan.FromMilliseconds(100);

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    private readonly TimeProvider clock = clock ?? TimeProvider.System;
    private TimeSpan readingTime;
    private long bytesTaken;

    public long MostSteps => long.MaxValue;

    private bool IsLarge => Interlocked.Read(ref bytesTaken) >= LargeBytes;

    /// <summary>The part of the limit that reading has left.</summary>
    public TimeSpan? Left
    {
        get
        {
            if (!IsLarge || limit < ShortestWork)
                return limit;
            var left = limit - readingTime;
            return left < ShortestWork ? ShortestWork : left;
        }
    }

    public void Take(long bytes) => Interlocked.Add(ref bytesTaken, bytes);

    /// <exception cref="CommandFailure">The limit ran out first.</exception>
    public T Read<T>(Func<T> read)
    {
        if (limit is null)
            return read();
        T? input = default;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(ReadAll) { IsBackground = true, Name = "dmapf reading" };
        var startedAt = clock.GetTimestamp();
        thread.Start();
        while (!thread.Join(PollInterval))
        {
            if (IsLarge && readingTime + clock.GetElapsedTime(startedAt) > limit)
            {
                throw new CommandFailure(
                    ExitCode.LimitReached,
                    "the time limit ran out while the input was being read; raise --time-limit")
                { Status = "timeout" };
            }
        }

        readingTime += clock.GetElapsedTime(startedAt);
        failure?.Throw();
        return input ?? throw new UnreachableException();

        void ReadAll()
        {
            try
            {
                input = ReadingCost.Within(this, read);
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }
}
