using DistributedMapf.Planning.Continuous;
using DistributedMapf.Planning.Tests.Continuous;
using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Planning.Tidying;
using DistributedMapf.Testing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Tests;

/// <summary>What keeps a job within its time limit, tested without the real clock.</summary>
public class FinishingReserveTests
{
    private static readonly Problem Pair = Instances.Grid("...", (0, 0, 1, 0), (1, 0, 2, 0));

    [Theory]
    [InlineData(1_000, 9.999, false)]
    [InlineData(1_000, 11, false)]
    [InlineData(5_000_000, 5, false)]
    [InlineData(5_000_000, 9.5, true)]
    public void Only_a_search_with_a_large_plan_stops_early(long steps, double seconds, bool isDue)
    {
        var reserve = new FinishingReserve(Pair, new() { TimeLimit = TimeSpan.FromSeconds(10) });

        Assert.Equal(isDue, reserve.IsDue(TimeSpan.FromSeconds(seconds), steps));
    }

    [Fact]
    public void A_search_with_no_limit_never_stops_early() =>
        Assert.False(
            new FinishingReserve(Pair, new() { Solver = Solver.Bounded }).IsDue(TimeSpan.FromDays(1), 5_000_000));

    [Theory]
    [InlineData(0, 100)]
    [InlineData(400, 400)]
    public void A_large_plan_is_tidied_for_the_time_left_or_a_short_overtime(int millisecondsLeft, int milliseconds)
    {
        var clock = new WorkClock(TimeSpan.FromMilliseconds(1));
        var budget = new TidyingBudget(TimeSpan.FromMilliseconds(millisecondsLeft), isAwaited: false, clock);

        // Each piece of work is large enough to make the budget read its clock once.
        var pieces = 0;
        while (budget.TrySpend(pieces == 0 ? 50_000 : 1_000))
            pieces++;

        Assert.Equal(milliseconds, pieces);
    }

    [Fact]
    public void A_small_plan_is_tidied_however_late_it_is() =>
        Assert.True(
            new TidyingBudget(TimeSpan.Zero, isAwaited: true, new WorkClock(TimeSpan.FromDays(1))).TrySpend(49_999));

    [Fact]
    public void Listing_the_conflicts_with_many_short_waits_can_be_cancelled()
    {
        (string, double, double)[] vertices = [("a", 0, 0), ("b", 4000, 0), ("c", 8000, 0), ("x", 4000, 3000)];
        var rules = new Rules(Motion: new() { Radius = 300 });
        var paths = Discs.PathfinderFor(Discs.Roadmap(vertices, "ab bc bx", rules, "ac", "bx"));
        var waiting = new TimedPath([1, 1, 3], [0, MoveGraph.Scale.ToTicks(9000), MoveGraph.Scale.ToTicks(12_000)]);
        var traffic = new RouteIndex(paths) { [1] = Route.Of(waiting, paths.Graph, AtGoal.Stay, foldsWaits: false) };
        var passing = paths.Choose(paths.Root(0), traffic);
        paths.Meter.Cancellation = new(canceled: true);

        Assert.Throws<OperationCanceledException>(() => traffic.Find(0, passing, []));
    }

    [Fact]
    public void A_job_ends_without_a_worker_that_ignores_its_token()
    {
        using var cancellation = new CancellationTokenSource();
        var computation = new DeafToCancellation(new SolveComputation(Pair, new()), cancellation);

        var result = ThreadCarrier.Run(computation, workers: 1, progress: null, cancellation.Token);

        Assert.Equal((SolveStatus.Cancelled, false), (result.Status, computation.HasReplied));
        computation.Release.SetResult();
    }

    /// <summary>Its worker cancels the job, and then goes on until it is released.</summary>
    private sealed class DeafToCancellation(SolveComputation inner, CancellationTokenSource job)
        : IComputation<SolveResult>, IWorker
    {
        public TaskCompletionSource Release { get; } = new();

        public bool HasReplied { get; private set; }

        public TimeSpan? TimeLimit => null;

        public ICoordinator<SolveResult> CreateCoordinator(byte[]? checkpoint = null) => inner.CreateCoordinator();

        public IWorker CreateWorker() => this;

        public byte[] Run(byte[] request, CancellationToken cancellation)
        {
            job.Cancel();

            // The limit only keeps a failing test from hanging.
            Release.Task.Wait(TimeSpan.FromMinutes(5), CancellationToken.None);
            HasReplied = true;
            return [];
        }
    }
}
