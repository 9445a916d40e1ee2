using DistributedMapf.Generation;
using DistributedMapf.Work;

namespace DistributedMapf.Delivery.Tests;

public sealed class CarrierTests
{
    private static readonly DeliveryProblem Problem = Sites.Usual(30, interval: 30);
    private static readonly DeliveryOptions Sweep = new() { FleetSizes = [9, 1, 3, 6, 12], Alphas = [0, 8] };

    [Theory]
    [InlineData(DeliveryMethod.Sbda, false)]
    [InlineData(DeliveryMethod.Sbda, true)]
    [InlineData(DeliveryMethod.Hte, false)]
    public void A_run_that_is_saved_and_restored_at_every_turn_gives_the_same_schedule(
        DeliveryMethod method,
        bool irregular)
    {
        var problem = irregular ? TaskGenerator.Generate(Sites.Irregular(new(3)), 30, seed: 1) : Problem;
        var options = new DeliveryOptions
        {
            FleetSizes = [12],
            Alphas = [4],
            Method = method,
            DeliveryCheck = false,
            Clearance = 15,
            Seed = 5,
        };
        byte[]? saved = null;

        // Nothing but bytes passes from one turn to the next.
        while (true)
        {
            using var owner = new DeliveryComputation(problem, options).CreateTokenOwner(saved);
            if (owner.IsFinished)
            {
                var schedule = owner.Result(default).Schedule.Text();
                Assert.Equal(problem.Solve(options).Text(), schedule);
                Assert.Equal(DeliveryPlanner.Plan(problem, options).Schedule.Text(), schedule);
                return;
            }

            var turn = new DeliveryComputation(problem, options).TakeTurn(owner.Offer(), default);
            Assert.True(owner.Accept(turn));
            saved = owner.Save();
        }
    }

    [Fact]
    public void Repeated_turns_and_old_checkpoints_change_nothing()
    {
        var options = new DeliveryOptions { FleetSizes = [8] };
        var computation = new DeliveryComputation(Problem, options);
        var random = new SeededRandom(1);
        var owner = computation.CreateTokenOwner();
        var saved = owner.Save();
        while (!owner.IsFinished)
        {
            var turn = computation.TakeTurn(owner.Offer(), default);
            Assert.True(owner.Accept(turn));
            Assert.False(owner.Accept(turn));
            if (random.Next(10) == 0)
                saved = owner.Save();
            if (random.Next(20) == 0)
                owner = computation.CreateTokenOwner(saved);
        }

        Assert.Equal(Problem.Solve(options).Text(), owner.Result(default).Schedule.Text());
    }

    [Fact]
    public void The_token_stays_small_however_many_tasks_there_are()
    {
        var computation = new DeliveryComputation(Sites.Usual(400), new() { FleetSizes = [30] });
        using var owner = computation.CreateTokenOwner();
        while (!owner.IsFinished)
        {
            var token = owner.Offer();
            var turn = computation.TakeTurn(token, default);
            Assert.InRange(token.Length, 1, 3000);
            Assert.InRange(turn.Length, 1, 400);
            owner.Accept(turn);
        }
    }

    [Fact]
    public void A_stored_checkpoint_of_version_1_resumes()
    {
        var problem = Sites.Draw("A.....B", " 0. .1 ", "  ...  ").With("AB BA AB");
        var computation = new DeliveryComputation(problem, new() { FleetSizes = [2] });
        var saved = Convert.FromBase64String(
            "AhAEAQABBOD6IBQKwAE8FAYAKCAAFDAAFGAAFAC0AQAAAgEW4PogPCLQAWQUFgAosAEAFIABABSC5K8BACiQAQAUoAEAFILyVwAocAAUUAAUguSvAQAoQAAUMAAUgvJXACggABTAAQAUGAAoAIgEAQQCAHgACAI2sASwBAAAAAAAgHFAAAAAAACAcUDyAQAACCAAFILWhwIAKMABABQGACgCAAqC5K8BACiwAQAUgtaHAgAo0AEAFBYAKAAABiB4FDAAFGAAFAIAHrABoAEUgAEAFILkrwEAKJABABSgAQAUgvJXAChwABRQABSC5K8BAChAABQwABSC8lcAKCAAFMABABQYACg=");

        using var owner = computation.CreateTokenOwner(saved);
        Assert.Equal(1, owner.Progress.Done);
        while (!owner.IsFinished)
            owner.Accept(computation.TakeTurn(owner.Offer(), default));

        Assert.Empty(ScheduleValidator.FindFaults(problem, owner.Result(default).Schedule ?? new([])));
        Sites.AssertRefused(() => computation.CreateTokenOwner([4, .. saved[1..]]), null, "version 2");
    }

    [Fact]
    public void A_sweep_survives_lost_workers_late_replies_and_restarts()
    {
        var computation = new DeliveryComputation(Problem, Sweep) { LeaseTime = TimeSpan.Zero };
        var coordinator = computation.CreateCoordinator();
        var worker = computation.CreateWorker();
        var random = new SeededRandom(1);
        List<(int Worker, Lease Lease)> unanswered = [];
        for (var id = 0; !coordinator.IsFinished; id++)
        {
            coordinator.Join(id);
            if (coordinator.Next(id) is { } lease)
                unanswered.Add((id, lease));
            if (unanswered.Count == 0)
                continue;
            var delaysReplies = unanswered.Count < 3 && random.Next(2) == 0;
            if (delaysReplies)
                continue;

            // Replies come in any order, each of them twice, and some from a worker that was given up for lost.
            var (holder, held) = unanswered[random.Next(unanswered.Count)];
            unanswered.Remove((holder, held));
            if (random.Next(10) == 0)
                coordinator.Lose(holder);
            var reply = worker.Run(held.Request, default);
            coordinator.Merge(holder, held.Number, reply);
            coordinator.Merge(holder, held.Number, reply);
            if (random.Next(50) == 0)
            {
                coordinator = computation.CreateCoordinator(coordinator.Save());
                unanswered.Clear();
            }
        }

        var result = coordinator.Result(default);
        var expected = DeliveryPlanner.Plan(Problem, Sweep with { Workers = 3 });
        Assert.Equal(expected.Trials, result.Trials);
        Assert.Equal(expected.Schedule.Text(), result.Schedule.Text());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    [InlineData(1)]
    public void A_sweep_chooses_the_smallest_fleet_within_the_tolerance(double tolerance)
    {
        var result = DeliveryPlanner.Plan(Problem, Sweep with { FleetTolerance = tolerance });

        List<(int Agents, double? Alpha, Schedule Schedule)> alone = [];
        foreach (var agents in Sweep.FleetSizes.Order())
        {
            foreach (var alpha in Sweep.Alphas)
                alone.Add((agents, alpha, Problem.Solve(new() { FleetSizes = [agents], Alphas = [alpha] })));
        }

        var longestTolerated = (1 + tolerance) * alone.Min(trial => trial.Schedule.Makespan);
        var tolerated = alone.Where(trial => trial.Schedule.Makespan <= longestTolerated);
        var best = tolerated.MinBy(trial => (trial.Agents, trial.Schedule.Makespan));
        Assert.Equal(
            alone.Select(trial => (trial.Agents, trial.Alpha, trial.Schedule.Makespan)),
            result.Trials.Select(trial => (trial.Agents, trial.Alpha, trial.Makespan)));
        Assert.Equal(best.Agents, result.Chosen?.Agents);
        Assert.Equal(best.Alpha, result.Chosen?.Alpha);
        Assert.Equal(best.Schedule.Text(), result.Schedule.Text());
    }

    [Fact]
    public void Automatic_alphas_follow_the_scale_of_the_site()
    {
        var site = SiteGenerator.Generate(new() { Spacing = 100, Endpoints = 0, Pickups = 2, Deliveries = 6 });
        var problem = TaskGenerator.Generate(site, 40, seed: 1);

        var result = DeliveryPlanner.Plan(problem, new() { FleetSizes = [10], Alphas = [], Delta = 3000 });

        Assert.InRange(result.Chosen?.Alpha ?? 0, 100, 1000);
        var withUsualAlpha = result.Trials.Single(trial => trial.Alpha == 8);
        Assert.InRange(result.Chosen?.Makespan ?? 0, 1, 0.8 * withUsualAlpha.Makespan);
    }

    [Fact]
    public void A_stopped_sweep_gives_the_best_trial_that_ended_and_never_half_a_schedule()
    {
        var computation = new DeliveryComputation(Problem, Sweep) { LeaseTime = TimeSpan.Zero };
        var coordinator = computation.CreateCoordinator();
        var worker = computation.CreateWorker();
        var halfwayThroughSecondTrial = 1.5 * Problem.Tasks.Count;
        coordinator.Join(0);
        while (coordinator.Progress.Done < halfwayThroughSecondTrial && coordinator.Next(0) is { } lease)
            coordinator.Merge(0, lease.Number, worker.Run(lease.Request, default));

        coordinator.Stop(StopReason.TimeLimit);

        var result = coordinator.Result(default);
        Assert.Equal(RunStatus.Timeout, result.Status);
        Assert.Equal(Assert.Single(result.Trials), result.Chosen);
        Assert.Empty(ScheduleValidator.FindFaults(Problem, result.Schedule ?? new([])));

        var cancelled = DeliveryPlanner.Plan(Problem, Sweep, cancellation: new(true));
        Assert.Equal(RunStatus.Cancelled, cancelled.Status);
        Assert.Null(cancelled.Schedule);
        Assert.Null(cancelled.Chosen);
    }

    [Fact]
    public void A_schedule_that_would_pass_the_latest_time_is_refused()
    {
        var lateTask = Problem.Tasks[0] with { Release = DeliveryLimits.Time };
        var problem = new DeliveryProblem(Problem.Site, [lateTask]);
        var options = new DeliveryOptions { FleetSizes = [1] };

        Sites.AssertRefused(() => DeliveryPlanner.Plan(problem, options), null, "would pass the limit");
    }
}
