using Microsoft.Extensions.Time.Testing;

namespace DistributedMapf.Execution.Tests;

/// <summary>The time limit can run out before the groups of a large plan are found.</summary>
public class DeadlineTests
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(10);
    private static readonly Plan Crossing = SmallPlans.Of("w x e", "n n x s");

    [Fact]
    public void Finding_groups_stops_when_it_is_told_to()
    {
        var routes = RouteSet.Of(Crossing);

        Assert.Throws<OperationCanceledException>(() => new WaitForGraph(routes, GraphMethod.Max, new(canceled: true)));
    }

    [Fact]
    public void The_deadline_comes_soon_after_the_limit_and_only_for_a_large_plan()
    {
        var time = new FakeTimeProvider();
        using var large = Deadline.After(Limit, planSteps: 100_000, time);
        using var small = Deadline.After(Limit, planSteps: 100, time);
        using var unlimited = Deadline.After(timeLeft: null, planSteps: 100_000, time);

        time.Advance(Limit);
        Assert.False(large.IsCancellationRequested);
        time.Advance(TimeSpan.FromSeconds(1));
        Assert.True(large.IsCancellationRequested);
        time.Advance(TimeSpan.FromDays(2));
        Assert.False(small.IsCancellationRequested || unlimited.IsCancellationRequested);
    }

    [Fact]
    public void A_large_plan_whose_time_runs_out_during_the_setup_gets_no_pairs_unless_it_has_a_checkpoint()
    {
        var pacing = string.Join(' ', Enumerable.Repeat("p q", 15_000));
        var plan = SmallPlans.Of("w x e", "n n x s", pacing);
        var options = new GraphOptions { TimeLimit = Limit, KeepHarmfulPairs = true };
        var computation = new GraphComputation(plan, options, new OverdueClock());

        var coordinator = computation.CreateCoordinator();

        Assert.True(coordinator.IsFinished);
        Assert.True(coordinator.Result(Limit) is { Status: RunStatus.Timeout, Groups: 0, Pairs: 0 });
        Assert.Equal(1, Resume(computation, coordinator.Save()).Pairs);
    }

    [Fact]
    public void The_graph_is_then_safe_and_unpaired_and_its_checkpoint_resumes_to_the_whole_one()
    {
        var pairs = 0;
        for (var seed = 0; seed < 100; seed++)
        {
            var plan = SmallPlans.Tiny(seed, rotations: false);
            var routes = RouteSet.Of(plan);
            var unpaired = new UnpairedCoordinator(plan, ExecutionModel.Strict, routes, new FakeTimeProvider());
            var result = unpaired.Result(TimeSpan.Zero);
            Assert.Null(BruteForce.FindFault(result.Graph));
            Assert.True(result is { Status: RunStatus.Timeout, Pairs: 0, LocallyMaximal: false });

            var resumed = Resume(new GraphComputation(plan, new()), unpaired.Save());
            var whole = Carrier.Build(plan, new());
            Assert.Equal(whole.Graph.Pairs, resumed.Graph.Pairs);
            pairs += whole.Pairs;
        }

        Assert.True(pairs > 0);
    }

    private static GraphResult Resume(GraphComputation computation, byte[] checkpoint)
    {
        var coordinator = computation.CreateCoordinator(checkpoint);
        Carrier.Serve(coordinator, computation.CreateWorker());
        return coordinator.Result(TimeSpan.Zero);
    }

    /// <summary>A clock on which every timer is due as soon as it is set.</summary>
    private sealed class OverdueClock : FakeTimeProvider
    {
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            base.CreateTimer(callback, state, TimeSpan.Zero, period);
    }
}
