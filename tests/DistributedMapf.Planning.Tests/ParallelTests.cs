using DistributedMapf.Planning.Optimal;
using DistributedMapf.Planning.Optimal.Groups;
using DistributedMapf.Planning.Optimal.Parallel;
using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Tests;

public class ParallelTests
{
    // With few techniques on, these trees are large enough to be shared between workers, yet quickly searched.
    private static readonly SolveOptions Weak = new() { Solver = Solver.Optimal, Reasoning = Switches.Plain with { Targets = true, Independence = true } };

    private static readonly Lazy<(Problem Problem, long Cost)[]> Hard = new(() =>
    [
        .. (from seed in Enumerable.Range(0, 60)
            let problem = Instances.Crowd(seed, side: 10, blocked: 0.15, agents: 18)
            let result = Driver.Solve(problem, Weak.Reasoning, mostNodes: 6000)
            where result is { Status: SolveStatus.Optimal, Expanded: > 1500 and < 6000 }
            select (problem, (long)result.LowerBound)).Take(4),
    ]);

    [Fact]
    public void Any_number_of_workers_gives_the_same_cost()
    {
        Assert.NotEmpty(Hard.Value);
        foreach (var (problem, cost) in Hard.Value)
        {
            Assert.Equal(cost, Planner.Solve(problem, Weak with { Workers = 2 }).Plan?.Cost);
            Assert.Equal(cost, Planner.Solve(problem, Weak with { Workers = 7 }).Plan?.Cost);
            Assert.Equal(cost, Planner.Solve(problem, new() { Solver = Solver.Optimal, Workers = 3 }).Plan?.Cost);
        }
    }

    [Fact]
    public void One_worker_and_one_seed_always_give_the_same_plan()
    {
        foreach (var options in new[] { Weak with { Workers = 1 }, new() { Solver = Solver.Optimal, Workers = 1, Seed = 5 } })
        {
            foreach (var (problem, _) in Hard.Value)
            {
                var (first, second) = (Planner.Solve(problem, options), Planner.Solve(problem, options));
                Assert.Equal(first.Counters, second.Counters);
                Assert.Equal(Paths(first), Paths(second));
            }
        }

        static IEnumerable<Place> Paths(SolveResult result) => Enumerable.Range(0, 18).SelectMany(agent => result.Plan?.PathOf(agent) ?? throw new InvalidOperationException("no plan"));
    }

    [Fact]
    public void Lost_workers_repeated_replies_and_restarts_from_checkpoints_keep_the_cost()
    {
        var carrier = new UnreliableCarrier();
        foreach (var (seed, (problem, cost)) in Hard.Value.Index())
        {
            var result = carrier.Run(new(problem, Weak), seed, progress => Assert.InRange(progress.LowerBound ?? 0, 0, cost));
            Assert.Equal(cost, result.Plan?.Cost);
        }

        Assert.True(carrier.Losses > 0 && carrier.Restarts > 0);
    }

    [Fact]
    public void A_costlier_plan_is_not_optimal_while_a_cheaper_lease_is_in_flight()
    {
        // Two agents cross at the centre of a plus, so one of them waits: the optimum is 5.
        var problem = Instances.Grid("@.@/.../@.@", (0, 1, 2, 1), (1, 0, 1, 2));
        int[][] cheap = [[1, 2, 3], [0, 0, 2, 4]], costly = [[1, 2, 3], [0, 0, 0, 2, 4]];
        var coordinator = new SolveComputation(problem, Weak).CreateCoordinator();
        coordinator.Join(0);
        coordinator.Join(1);
        Answer(0, Lease(0), new(Outcome.HardGroup) { Partition = new Partition([0, 0], [[1, 2, 3], [0, 2, 4]]), Shared = new(4, []) });
        Answer(0, Lease(0), new(Outcome.Paused) { Bound = 5, Shared = new(6, []) });
        var cheaperLease = Lease(0);

        Answer(1, Lease(1), new(Outcome.Paused) { Solution = costly });
        Assert.False(coordinator.IsFinished);
        Assert.Equal(5, coordinator.Progress.LowerBound);
        Assert.NotEqual(Errand.Divide, Request.Decode(Lease(1).Request).Errand);

        Answer(0, cheaperLease, new(Outcome.Paused) { Solution = cheap });
        var last = Lease(0);
        coordinator.Merge(0, last.Number, new SolveComputation(problem, Weak).CreateWorker().Run(last.Request, default));
        Assert.Equal((SolveStatus.Optimal, 5), (coordinator.Result(default).Status, coordinator.Result(default).Plan?.Cost));

        Lease Lease(int worker) => coordinator.Next(worker) ?? throw new InvalidOperationException("no lease");
        void Answer(int worker, Lease lease, Reply reply) => coordinator.Merge(worker, lease.Number, reply.Encode());
    }

    [Fact]
    public void A_snapshot_of_a_large_open_list_is_smaller_and_still_leads_to_the_optimum()
    {
        var (problem, cost) = Hard.Value[0];
        var memory = new MemoryBudget(long.MaxValue);
        var lowLevel = new LowLevel(problem, new(problem, memory));
        var computation = new SolveComputation(problem, Weak);
        var partition = new Partition(new int[18], [.. Enumerable.Range(0, 18).Select(agent => computation.PlanAlone(agent) ?? [])]);
        var search = new GroupSearch(lowLevel, Weak, memory);
        search.Begin(partition, 0, isHard: false);
        search.Tree.Open.Push(search.Root(partition));
        while (search.Tree.Open.Count < 500)
            search.Step();

        var snapshot = NodePacker.Snapshot(search.Tree.Open, rootDepth: 18, mostNodes: 50);
        Assert.Equal(search.Tree.Open.Bound, snapshot.Bound);
        var reopened = new OpenList();
        NodePacker.Unpack(snapshot, lowLevel, reopened);
        Assert.InRange(reopened.Count, 2, 50);

        var resumed = new GroupSearch(lowLevel, new(), memory);
        resumed.Begin(partition, 0, isHard: true);
        NodePacker.Unpack(snapshot, lowLevel, resumed.Tree.Open);
        while (!resumed.IsDone)
            resumed.Step();
        Assert.Equal(cost, resumed.Tree.Ceiling);
    }
}
