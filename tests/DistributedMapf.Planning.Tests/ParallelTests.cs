using DistributedMapf.Planning.Independence;
using DistributedMapf.Planning.Optimal;
using DistributedMapf.Planning.Optimal.Groups;
using DistributedMapf.Planning.Optimal.Parallel;
using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Tests;

public class ParallelTests
{
    private const int AgentCount = 18;

    // With few techniques on, these trees are large enough to be shared between workers, yet quickly searched.
    private static readonly SolveOptions Weak = new()
    {
        Solver = Solver.Optimal,
        Reasoning = Switches.Plain with { Targets = true, Independence = true },
    };

    private static readonly Lazy<(Problem Problem, long Cost)[]> Hard = new(() =>
    {
        var hard = from seed in Enumerable.Range(0, 60)
                   let problem = Instances.Crowd(seed, side: 10, blocked: 0.15, AgentCount)
                   let result = Driver.Solve(problem, Weak.Reasoning, mostNodes: 6000)
                   where result is { Status: SolveStatus.Optimal, Expanded: > 1500 and < 6000 }
                   select (problem, (long)result.LowerBound);
        return [.. hard.Take(4)];
    });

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
        SolveOptions[] variants = [Weak with { Workers = 1 }, new() { Solver = Solver.Optimal, Workers = 1, Seed = 5 }];
        foreach (var options in variants)
        {
            foreach (var (problem, _) in Hard.Value)
            {
                // The two runs' leases end at different steps of the search.
                var first = Planner.Solve(problem, options);
                var second = Driver.RunUntil(new SolveComputation(problem, options, Driver.Clock(7)), (_, _) => false);
                Assert.Equal(first.Counters, second.Counters);
                Assert.Equal(Paths(first), Paths(second));
            }
        }

        static IEnumerable<Place> Paths(SolveResult result)
        {
            Assert.NotNull(result.Plan);
            return Enumerable.Range(0, AgentCount).SelectMany(agent => result.Plan.PathOf(agent));
        }
    }

    [Fact]
    public void Lost_workers_repeated_replies_and_restarts_from_checkpoints_keep_the_cost()
    {
        var carrier = new UnreliableCarrier();
        foreach (var (seed, (problem, cost)) in Hard.Value.Index())
        {
            var computation = new SolveComputation(problem, Weak, Driver.Clock());
            var result = carrier.Run(computation, seed, progress => Assert.InRange(progress.LowerBound ?? 0, 0, cost));
            Assert.Equal(cost, result.Plan?.Cost);
        }

        Assert.True(carrier.Losses > 0 && carrier.Restarts > 0);
    }

    [Fact]
    public void A_costlier_plan_is_not_optimal_while_a_cheaper_lease_is_in_flight()
    {
        // Two agents cross at the centre of a plus, so one of them waits: the optimum is 5.
        var problem = Instances.Grid("@.@/.../@.@", (0, 1, 2, 1), (1, 0, 1, 2));
        int[][] cheap = [[1, 2, 3], [0, 0, 2, 4]];
        int[][] costly = [[1, 2, 3], [0, 0, 0, 2, 4]];
        var computation = new SolveComputation(problem, Weak, Driver.Clock());
        var coordinator = computation.CreateCoordinator();
        coordinator.Join(0);
        coordinator.Join(1);
        Answer(0, Lease(0), new()
        {
            Division = DivisionResult.HardGroup([0, 1], root: new(4, [])),
            Partition = new(new([0, 0]), [[1, 2, 3], [0, 2, 4]]),
        });
        Answer(0, Lease(0), new() { Tree = new() { Bound = 5, SharedNodes = new(6, []) } });
        var cheaperLease = Lease(0);

        Answer(1, Lease(1), new() { Tree = new() { Bound = long.MaxValue, Plan = costly } });
        Assert.False(coordinator.IsFinished);
        Assert.Equal(5, coordinator.Progress.LowerBound);
        Assert.NotEqual(OptimalRequestKind.Divide, OptimalRequest.Decode(Lease(1).Request).Kind);

        Answer(0, cheaperLease, new() { Tree = new() { Bound = long.MaxValue, Plan = cheap } });
        var last = Lease(0);
        coordinator.Merge(0, last.Number, computation.CreateWorker().Run(last.Request, default));
        var result = coordinator.Result(default);
        Assert.Equal((SolveStatus.Optimal, 5), (result.Status, result.Plan?.Cost));

        Lease Lease(int worker) => coordinator.Next(worker) ?? throw new InvalidOperationException("no lease");

        void Answer(int worker, Lease lease, OptimalReply reply) =>
            coordinator.Merge(worker, lease.Number, reply.Encode());
    }

    [Fact]
    public void A_snapshot_of_a_large_open_list_is_smaller_and_still_leads_to_the_optimum()
    {
        var (problem, cost) = Hard.Value[0];
        var memory = new MemoryBudget(long.MaxValue);
        var lowLevel = new LowLevel(problem, new(problem, memory));
        var computation = new SolveComputation(problem, Weak);
        var partition = Partition.Of([.. Enumerable.Range(0, AgentCount).Select(computation.PlanAlone)]);
        var members = partition.Groups.MergeAll();
        var search = new GroupSearch(lowLevel, Weak, memory);
        search.Begin(partition, members, isHard: false);
        search.Push(search.Root(partition));
        while (search.Tree.Open.Count < 500)
            search.Step();

        var snapshot = search.Snapshot(mostNodes: 50);
        Assert.Equal(search.Bound, snapshot.Bound);

        var resumed = new GroupSearch(lowLevel, new(), memory);
        resumed.Begin(partition, members, isHard: true);
        resumed.PushAll(snapshot);
        Assert.InRange(resumed.Tree.Open.Count, 2, 50);
        while (!resumed.IsDone)
            resumed.Step();
        Assert.Equal(cost, resumed.Ceiling);
    }

    [Fact]
    public void A_snapshot_of_more_roots_than_it_may_hold_keeps_them_all()
    {
        List<NodeSummary<string>> nodes = [new("a1", 7), new("a2", 5), new("b1", 6), new("c", 9)];

        var roots = Ancestry.ReplaceByAncestors(
            nodes,
            mostNodes: 2,
            depthOf: name => name.Length - 1,
            parentOf: name => name[..^1]);

        Assert.Equal([new("a", 5), new("b", 6), new("c", 9)], roots.OrderBy(root => root.Link));
    }
}
