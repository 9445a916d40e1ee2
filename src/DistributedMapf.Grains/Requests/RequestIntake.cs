using DistributedMapf.Formats;

namespace DistributedMapf.Grains;

/// <summary>
/// Reads requests within the <see cref="RequestMemory"/>, by what they expand to and not by what was sent. Each is read
/// on a thread of its own, since the thread pool answers the robots. Thread-safe.
/// </summary>
internal sealed class RequestIntake(JobSettings settings, RequestMemory memory, TimeProvider time) : IDisposable
{
    /// <summary>
    /// Requests that are still arriving may take this much of the budget, which leaves the rest for reading those that
    /// have.
    /// </summary>
    public const double ShareForUploads = 0.5;

    /// <summary>A step takes at least this much of a plan file, as in <c>[0,0],</c>.</summary>
    private const int BytesOfAStep = 6;

    /// <summary>A text is held as it came, and as the strings and arrays that its fields become.</summary>
    private const int CopiesOfAText = 3;
    private const int ReadAtOnce = 8;
    private static readonly TimeSpan LongestWaitForRoom = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(50);

    private readonly SemaphoreSlim readers = new(ReadAtOnce);

    public RequestMemory Memory => memory;

    private long MostRequestBytes => (long)settings.MaxRequestMegabytes << 20;

    public static RefusalException Busy() =>
        new(Refusal.QueueFull, "this silo has no memory or thread free to read the request; submit it again shortly");

    public void Dispose() => readers.Dispose();

    /// <exception cref="InputException">No text of this length is taken, or can be read within the budget.</exception>
    public void CheckLength(long length)
    {
        if (length < 0 || length > MostRequestBytes)
        {
            throw new InputException(
                $"the request takes {length / 1048576.0:0.0} MB, "
                + $"over this cluster's limit of {settings.MaxRequestMegabytes} MB");
        }

        CheckFits(length * CopiesOfAText, memory.Budget);
    }

    /// <summary>
    /// Makes the checks that a silo makes of every job and execution, whatever its client has checked.
    /// </summary>
    /// <exception cref="RefusalException">
    /// The id, the size or the content is wrong, or there is no memory for it now.
    /// </exception>
    public async Task<T> CheckAsync<T>(string id, byte[] request, Func<T> read)
    {
        try
        {
            if (!JobId.IsWellFormed(id))
                throw new InputException("an id is 20 hexadecimal digits");
            CheckLength(request.Length);
            using var reservation = memory.Reserve();
            return await ReadAsync(reservation, request.Length, read, CancellationToken.None);
        }
        catch (InputException exception)
        {
            throw RefusalOf(exception);
        }
    }

    /// <summary>
    /// Reserves the memory for a request that is about to arrive, and waits a while if others hold it.
    /// </summary>
    /// <exception cref="RefusalException">The request is too large, or there is no memory for it now.</exception>
    public async Task<RequestMemory.Reservation> ReserveUploadAsync(int length)
    {
        try
        {
            CheckLength(length);
        }
        catch (InputException exception)
        {
            throw RefusalOf(exception);
        }

        var reservation = memory.Reserve();
        var start = time.GetTimestamp();
        while (!reservation.TryGrowTo(length, ShareForUploads))
        {
            if (time.GetElapsedTime(start) > LongestWaitForRoom)
                throw Busy();
            await Task.Delay(RetryDelay, time);
        }

        return reservation;
    }

    /// <summary>
    /// Reads a JSON text of some length. If other requests hold the memory, it gives back its own, waits, and starts
    /// again.
    /// </summary>
    /// <exception cref="InputException">
    /// The text is wrong, or needs more than all requests together may take.
    /// </exception>
    /// <exception cref="RefusalException">There has been no room for a while.</exception>
    public async Task<T> ReadAsync<T>(
        RequestMemory.Reservation reservation,
        int length,
        Func<T> read,
        CancellationToken cancellation)
    {
        var start = time.GetTimestamp();

        // What an earlier attempt had reached when it ran out of room. The next does not start with less.
        var needed = 0L;
        while (time.GetElapsedTime(start) < LongestWaitForRoom)
        {
            await WaitForReaderAsync(LongestWaitForRoom - time.GetElapsedTime(start), cancellation);
            var budget = new LimitedBudget(reservation, memory.Budget, MostRequestBytes / BytesOfAStep);
            try
            {
                if (reservation.TryGrowTo(needed))
                    return await OnOwnThreadAsync(budget, length, read);
            }
            catch (NoRoomException)
            {
                needed = budget.Taken;
            }
            catch (OutOfMemoryException)
            {
                throw new InputException("the request does not fit in a silo's memory") { IsTooLarge = true };
            }
            finally
            {
                reservation.ShrinkTo(length);
                readers.Release();
            }

            await Task.Delay(RetryDelay, time, cancellation);
        }

        throw Busy();
    }

    /// <summary>
    /// Reads what the cluster has already accepted. Its memory is never refused, but is counted until the caller
    /// disposes of it.
    /// </summary>
    public async Task<(T Value, IDisposable Memory)> ReadStoredAsync<T>(byte[] record, Func<byte[], T> read)
    {
        var holding = memory.Hold(0);
        try
        {
            return (await OnOwnThreadAsync(new UnlimitedBudget(holding), record.Length, () => read(record)), holding);
        }
        catch
        {
            holding.Dispose();
            throw;
        }
    }

    private static RefusalException RefusalOf(InputException exception) =>
        new(exception.IsTooLarge ? Refusal.TooLarge : Refusal.BadInput, exception.Message);

    private static void CheckFits(long bytes, long budget)
    {
        if (bytes <= budget)
            return;
        var cause = $"reading the request would take more than the {budget >> 20} MB that a silo gives requests, "
            + $"which is a third of its memoryMegabytes";
        throw new InputException(cause) { IsTooLarge = true };
    }

    private static Task<T> OnOwnThreadAsync<T>(IReadingBudget budget, int length, Func<T> read)
    {
        return Task.Factory.StartNew(
            () => ReadingCost.Within(budget, Read),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);

        T Read()
        {
            ReadingCost.Take(length, CopiesOfAText);
            return read();
        }
    }

    /// <exception cref="RefusalException">No reader has come free in time.</exception>
    private async Task WaitForReaderAsync(TimeSpan timeout, CancellationToken cancellation)
    {
        using var expiry = new CancellationTokenSource(timeout > TimeSpan.Zero ? timeout : TimeSpan.Zero, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, expiry.Token);
        try
        {
            await readers.WaitAsync(either.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw Busy();
        }
    }

    private sealed class NoRoomException : Exception;

    private sealed class LimitedBudget(RequestMemory.Reservation reservation, long mostBytes, long mostSteps)
        : IReadingBudget
    {
        /// <summary>The account is shared, so it is asked for memory in pieces of at least this size.</summary>
        private const long Piece = 64 << 10;

        public long MostSteps => mostSteps;

        public long Taken { get; private set; }

        public void Take(long bytes)
        {
            Taken += bytes;
            CheckFits(Taken, mostBytes);
            if (Taken > reservation.Bytes && !reservation.TryGrowTo(Math.Min(Taken + Piece, mostBytes)))
                throw new NoRoomException();
        }
    }

    private sealed class UnlimitedBudget(RequestMemory.Holding holding) : IReadingBudget
    {
        public long MostSteps => long.MaxValue;

        public void Take(long bytes) => holding.Add(bytes);
    }
}
