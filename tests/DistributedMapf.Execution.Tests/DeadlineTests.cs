namespace DistributedMapf.Execution.Tests;

/// <summary>The time limit can run out before the groups of a large plan are found.</summary>
public class DeadlineTests
{
    [Fact]
    public void Finding_groups_stops_when_it_is_told_to()
    {
        var routes = RouteSet.Of(SmallPlans.Of("w x e", "n n x s"));

        Assert.Throws<OperationCanceledException>(() => new WaitForGraph(routes, GraphMethod.Max, new(canceled: true)));
    }

    [Fact]
    public void The_graph_is_then_safe_and_unpaired_and_its_checkpoint_resumes_to_the_whole_one()
    {
        var pairs = 0;
        for (var seed = 0; seed < 100; seed++)
        {
            var plan = SmallPlans.Tiny(seed, rotations: false);
            var unpaired = new UnpairedCoordinator(plan, ExecutionModel.Strict, RouteSet.Of(plan), TimeProvider.System);
            var result = unpaired.Result(TimeSpan.Zero);
            Assert.Null(BruteForce.FindFault(result.Graph));
            Assert.True(result is { Status: RunStatus.Timeout, Pairs: 0, LocallyMaximal: false });

            var computation = new GraphComputation(plan, new());
            var resumed = computation.CreateCoordinator(unpaired.Save());
            var worker = computation.CreateWorker();
            resumed.Join(0);
            while (resumed.Next(0) is { } lease)
                resumed.Merge(0, lease.Number, worker.Run(lease.Request, default));

            var whole = Carrier.Build(plan, new());
            Assert.Equal(whole.Graph.Pairs, resumed.Result(TimeSpan.Zero).Graph.Pairs);
            pairs += whole.Pairs;
        }

        Assert.True(pairs > 0);
    }
}
