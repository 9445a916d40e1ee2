using DistributedMapf.Grains;
using Microsoft.Extensions.Time.Testing;

namespace DistributedMapf.Cluster.Tests;

public sealed class ComputePoolTests
{
    [Fact]
    public async Task A_job_of_short_items_gets_its_share_beside_one_of_long_items()
    {
        // Each reading takes a little time, so that the thread's wait for a job's next item ends.
        var time = new FakeTimeProvider { AutoAdvanceAmount = TimeSpan.FromMilliseconds(0.1) };
        using var pool = new ComputePool(threads: 1, time);
        ComputeShare slow = new(), quick = new();
        List<ComputeShare> order = [];
        using var allQueued = new ManualResetEventSlim();
        List<Task> items = [pool.RunAsync(new(), () => allQueued.Wait(Eventually.Deadline))];

        items.AddRange(Enumerable.Range(0, 4).Select(_ => RunAsync(slow, milliseconds: 100)));
        items.AddRange(Enumerable.Range(0, 200).Select(_ => RunAsync(quick, milliseconds: 2)));
        allQueued.Set();
        await Task.WhenAll(items);

        // The fourth slow item starts once the quick job has had 300 ms too, which is nearly 150 of its items.
        // First come, first served would run none of them before it, and taking turns would run three.
        Assert.InRange(order.LastIndexOf(slow), 140, 153);

        Task<bool> RunAsync(ComputeShare share, int milliseconds) => pool.RunAsync(share, () =>
        {
            order.Add(share);
            time.Advance(TimeSpan.FromMilliseconds(milliseconds));
            return true;
        });
    }
}
