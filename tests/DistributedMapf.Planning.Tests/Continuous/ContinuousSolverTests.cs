using DistributedMapf.Planning.Continuous;
using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Testing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Tests.Continuous;

/// <summary>
/// The greedy search, the other solvers, limits and faults. Every plan has passed the validator by the time it is
/// returned.
/// </summary>
public class ContinuousSolverTests
{
    private static readonly Problem Crowd = Instances.Crowd(
        seed: 1,
        side: 14,
        blocked: 0.1,
        agents: 45,
        new(Motion: new() { Moves = 16 }));
    private static readonly SolveOptions Greedy = new() { Solver = Solver.Greedy, Workers = 1 };

    /// <summary>Needs a tree that outlasts several leases under <see cref="Weak"/>.</summary>
    private static readonly Problem Crossing = Instances.Grid(
        Instances.Open(9, 9),
        new Rules(Motion: new() { Moves = 16 }),
        (0, 4, 8, 4),
        (8, 4, 0, 4),
        (4, 0, 4, 8),
        (4, 8, 4, 0));
    private static readonly SolveOptions Weak = Discs.Optimal with
    {
        Constraints = DiscConstraints.Tab,
        Reasoning = BicliquePaper.Reasoning,
    };

    [Theory]
    [InlineData(DiscConstraints.Time)]
    [InlineData(DiscConstraints.Tcc)]
    [InlineData(DiscConstraints.Tcp)]
    public void The_greedy_search_finds_a_plan_wherever_the_optimal_one_does(DiscConstraints kind)
    {
        var solved = 0;
        var dropped = 0L;
        for (var seed = 0; seed < 50; seed++)
        {
            if (Discs.Small(seed) is not { } problem)
                continue;
            if (Discs.Solve(problem, Discs.Optimal, mostLeases: 1).Plan is not { } best)
                continue;

            var result = Discs.Solve(problem, Greedy with { Constraints = kind, Seed = seed });
            Assert.InRange(best.Cost, result.LowerBound, result.Plan?.Cost ?? -1);
            solved++;
            dropped += result.Counters["conditionsDropped"];
        }

        Assert.True(solved > 25);
        Assert.Equal(kind != DiscConstraints.Time, dropped > 0);
    }

    [Fact]
    public void A_seed_fixes_the_greedy_plan()
    {
        // The first two runs have one seed, and leases that end at different steps.
        (int Seed, int StepsPerLease)[] runs = [(1, 1000), (1, 3), (2, 1000)];
        var results = Array.ConvertAll(runs, run =>
        {
            var options = Greedy with { Seed = run.Seed };
            var computation = new ContinuousComputation(Crowd, options, Driver.Clock(run.StepsPerLease));
            return Driver.RunUntil(computation, (_, _) => false);
        });
        var plans = Array.ConvertAll(results, result =>
            Enumerable.Range(0, Crowd.Agents.Count).SelectMany(agent => result.Plan?.PathOf(agent) ?? []).ToArray());

        Assert.All(results, result => Assert.Equal(SolveStatus.Feasible, result.Status));
        Assert.Equal(plans[0], plans[1]);
        Assert.NotEqual(plans[0], plans[2]);
    }

    [Fact]
    public void Anytime_improves_on_the_greedy_plan_and_bounded_stops_within_its_bound()
    {
        var first = Discs.Solve(Crowd, Greedy);
        var improved = Driver.RunUntil(
            new ContinuousComputation(Crowd, Greedy with { Solver = Solver.Anytime }, Driver.Clock(stepsPerLease: 50)),
            (progress, leases) => progress.Cost < first.Plan?.Cost || leases == 2000,
            reason: StopReason.Cancelled);
        var factor = (first.Plan?.Cost / first.LowerBound ?? 0) - 0.01;
        var bounded = Discs.Solve(Crowd, Greedy with { Solver = Solver.Bounded, Bound = factor });

        Assert.Equal((SolveStatus.Cancelled, SolveStatus.Bounded), (improved.Status, bounded.Status));
        Assert.True(improved.Plan?.Cost < first.Plan?.Cost);
        Assert.InRange(bounded.Plan?.Cost ?? 0, bounded.LowerBound, factor * bounded.LowerBound);
    }

    [Fact]
    public void A_limit_ends_the_optimal_search_with_its_bound()
    {
        // No machine solves the crowd in one tick.
        var late = Planner.Solve(Crowd, Discs.Optimal with { TimeLimit = TimeSpan.FromTicks(1) });
        var stopped = Discs.Solve(Crowd, Discs.Optimal, mostLeases: 1);
        var full = Planner.Solve(Crowd, Discs.Optimal with { MemoryLimit = 2 << 20 });

        Assert.Equal((SolveStatus.Timeout, "the time limit ran out"), (late.Status, late.Reason));
        Assert.Equal(
            (SolveStatus.Timeout, true),
            (full.Status, full.Reason?.Contains("memory", StringComparison.Ordinal)));
        Assert.Equal((late.Status, late.Reason), (stopped.Status, stopped.Reason));
        Assert.True(stopped.LowerBound > 0 && full.LowerBound > 0);
    }

    [Theory]
    [InlineData(Solver.Optimal)]
    [InlineData(Solver.Auto)]
    public void Lost_workers_repeated_replies_and_restarts_from_checkpoints_leave_the_optimum_as_it_is(Solver solver)
    {
        var optimum = Discs.Solve(Crossing, Discs.Optimal).Plan?.Cost ?? 0;
        var kind = solver == Solver.Auto ? DiscConstraints.Tma : Weak.Constraints;
        var options = Weak with { Solver = solver, Constraints = kind };
        var computation = new ContinuousComputation(Crossing, options, Driver.Clock(Discs.StepsPerLease));
        var coordinator = computation.CreateCoordinator();
        var random = new Random(1);
        var searches = 0;
        var nextId = 0;
        Dictionary<int, IWorker> workers = [];
        List<(int Worker, long Lease, byte[] Reply)> inFlight = [];
        for (var round = 0; !coordinator.IsFinished; round++)
        {
            while (workers.Count < 3)
            {
                workers[nextId] = computation.CreateWorker();
                coordinator.Join(nextId);
                nextId++;
            }

            foreach (var (id, worker) in workers)
            {
                if (coordinator.Next(id) is not { } lease)
                    continue;
                if (ContinuousRequest.Decode(lease.Request).Kind == ContinuousRequestKind.SearchTree)
                    searches++;
                inFlight.Add((id, lease.Number, worker.Run(lease.Request, default)));
            }

            var message = inFlight[random.Next(inFlight.Count)];
            inFlight.Remove(message);
            var hasFaults = searches < 12;
            if (hasFaults && round % 5 == 2 && workers.Remove(message.Worker))
                coordinator.Lose(message.Worker);
            coordinator.Merge(message.Worker, message.Lease, message.Reply);
            coordinator.Merge(message.Worker, message.Lease, message.Reply);
            Assert.InRange(coordinator.Progress.LowerBound ?? 0, 0, optimum);
            if (hasFaults && round % 5 == 4 && !coordinator.IsFinished)
            {
                coordinator = computation.CreateCoordinator(coordinator.Save());
                workers.Clear();
                inFlight.Clear();
            }
        }

        var result = coordinator.Result(default);
        Assert.Equal((SolveStatus.Optimal, optimum), (result.Status, result.Plan?.Cost));
        Assert.True(searches > 1 || solver == Solver.Auto, "the tree was too easy to be shared");
    }

    [Fact]
    public void A_snapshot_that_is_cut_down_to_ancestors_still_leads_to_the_optimum()
    {
        var search = Discs.Begin(Discs.PathfinderFor(Crossing), DiscConstraints.Tma, new());
        search.Tree.Push(search.Root(0, null));
        while (search.Tree.Open.Count() < 30)
            search.Step();
        var bound = search.Bound;
        var snapshot = search.Snapshot(mostNodes: 20);

        search = Discs.Begin(Discs.PathfinderFor(Crossing), DiscConstraints.Tma, new());
        search.PushAll(snapshot);
        Assert.Equal((bound, true), (search.Tree.Bound, search.Tree.Open.Count() <= 20));
        while (!search.IsDone)
            search.Step();

        Assert.Equal(Discs.Solve(Crossing, Discs.Optimal).Plan?.Cost, MoveGraph.Scale.ToUnits(search.Tree.Ceiling));
    }

    [Fact]
    public void A_version_1_checkpoint_with_open_nodes_is_resumed()
    {
        const string Checkpoint =
            "AoKg2eYdAgQAABoCBAAAAAAACAAAAAAAAAQABgYCAoCo1rkHgKjWuQcCBgoBAYCo1rkHgKjWuQcBBAACAoKg2eYdpAEGAAEECCKaneTgAZqd5OABBgAAmp3k4AGA0KzzDgIBBAIiAJqd5OABAEAAAILQrPMOAAECACIAmp3k4AGC0KzzDgQEAAKCoNnmHQQEBYKg2eYdAA==";
        var problem = Instances.Grid(
            Instances.Open(3, 3), new Rules(Motion: new() { Moves = 8 }), (0, 1, 2, 1), (2, 1, 0, 1));

        var options = Discs.Optimal with { Reasoning = new() { JointSearch = false } };
        var checkpoint = Convert.FromBase64String(Checkpoint);

        var result = Discs.Solve(problem, options, checkpoint: checkpoint);
        var saved = new ContinuousComputation(problem, options).CreateCoordinator(checkpoint).Save();

        // Version 2 has the same layout, after the byte that holds the version.
        Assert.Equal(checkpoint[1..], saved[1..]);
        Assert.Equal(
            (SolveStatus.Optimal, 4.828427124, 0),
            (result.Status, result.Plan?.Cost, result.Counters["groupMerges"]));
    }
}
