using DistributedMapf.Grains;
using Microsoft.Extensions.Logging.Abstractions;

namespace DistributedMapf.Cluster.Tests;

public sealed class HeapGuardTests : IDisposable
{
    private readonly ComputePool pool = new(threads: 1, TimeProvider.System);
    private readonly StoppedClock clock = new();
    private readonly List<byte[]> held = [];
    private readonly LocalStage first;
    private readonly LocalStage second;
    private readonly HeapGuard guard;
    private readonly int limit = (2 * (int)(GC.GetTotalMemory(forceFullCollection: true) >> 20)) + 100;
    private long otherBytes;

    public HeapGuardTests()
    {
        first = new(new("first", JobKind.Solve, Guid.Empty), pool, clock, NullLogger.Instance);
        second = new(new("second", JobKind.Solve, Guid.Empty), pool, clock, NullLogger.Instance);
        guard = new(limit, () => new[] { first, second }.Where(stage => stage.HoldsMemory), () => otherBytes);
    }

    [Fact]
    public void Memory_that_a_closed_job_has_yet_to_free_fails_no_other()
    {
        Hoard(first);
        first.Dispose();

        Assert.True(guard.Review());

        Assert.Null(second.Fault);
    }

    [Fact]
    public void A_closed_job_that_never_frees_its_memory_counts_only_for_a_while()
    {
        held.Add(first.Own(new byte[1]));
        first.Dispose();
        Assert.True(first.HoldsMemory);

        clock.Advance(TimeSpan.FromMinutes(1));

        Assert.False(first.HoldsMemory);
    }

    [Fact]
    public void A_closed_job_whose_memory_is_free_shields_no_other()
    {
        Hoard(first);
        Hoard(first);
        first.Dispose();
        held.Clear();
        Hoard(second);

        guard.Review();

        Assert.Equal(JobFailure.OutOfMemory, second.Fault?.Failure);
    }

    [Fact]
    public void What_a_job_allocated_while_there_was_room_is_not_held_against_it()
    {
        first.Share.Charge(1L << 40);
        Assert.False(guard.Review());
        Hoard(second);

        guard.Review();

        Assert.Equal((null, JobFailure.OutOfMemory), (first.Fault, second.Fault?.Failure));
    }

    [Fact]
    public void Memory_that_requests_hold_fails_no_job_however_much_garbage_it_has_made()
    {
        Assert.False(guard.Review());
        first.Share.Charge(1L << 40);
        HoardForNoJob();
        otherBytes = (long)limit << 20;

        guard.Review();

        Assert.Null(first.Fault);
    }

    [Fact]
    public void A_job_that_has_not_allocated_enough_to_explain_the_heap_is_not_failed()
    {
        Assert.False(guard.Review());
        first.Share.Charge(1 << 20);
        HoardForNoJob();

        Assert.True(guard.Review());

        Assert.Equal((null, null), (first.Fault, second.Fault));
    }

    [Fact]
    public void A_job_that_fills_the_heap_within_one_work_item_is_failed_before_that_ends()
    {
        Assert.False(guard.Review());
        first.Share.Charge(1 << 20);

        second.Share.Run(() =>
        {
            HoardForNoJob();
            guard.Review();
        });

        Assert.Equal((null, JobFailure.OutOfMemory), (first.Fault, second.Fault?.Failure));
    }

    public void Dispose()
    {
        held.Clear();
        first.Dispose();
        second.Dispose();
        pool.Dispose();
    }

    private void HoardForNoJob()
    {
        for (var megabyte = 0; megabyte < limit; megabyte++)
            held.Add(GC.AllocateUninitializedArray<byte>(1 << 20));
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    private void Hoard(LocalStage stage)
    {
        for (var megabyte = 0; megabyte < limit; megabyte++)
            held.Add(stage.Own(GC.AllocateUninitializedArray<byte>(1 << 20)));
        stage.Share.Charge((long)limit << 20);
    }
}
