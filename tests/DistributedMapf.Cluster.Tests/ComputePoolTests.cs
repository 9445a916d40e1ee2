using DistributedMapf.Grains;

namespace DistributedMapf.Cluster.Tests;

public sealed class ComputePoolTests
{
    [Fact]
    public async Task A_job_of_short_pieces_gets_its_share_beside_one_of_long_pieces()
    {
        using var pool = new ComputePool(threads: 1);
        ComputeShare slow = new(), quick = new();
        List<ComputeShare> order = [];
        using var start = new ManualResetEventSlim();
        var held = pool.RunAsync(new(), () => start.Wait(Eventually.Deadline));

        var pieces = Enumerable.Range(0, 4).Select(_ => Piece(slow, 100)).Concat(Enumerable.Range(0, 200).Select(_ => Piece(quick, 2))).ToList();
        start.Set();
        await Task.WhenAll([held, .. pieces]);

        // First come, first served would run no quick piece before the last slow one, and taking turns would run three.
        Assert.InRange(order.LastIndexOf(slow), 12, order.Count);

        Task<bool> Piece(ComputeShare share, int milliseconds) => pool.RunAsync(share, () =>
        {
            order.Add(share);
            Thread.Sleep(milliseconds);
            return true;
        });
    }
}
