using DistributedMapf.Fleet.Repairs;
using DistributedMapf.Fleet.Simulation;

namespace DistributedMapf.Fleet.Tests;

public sealed class BreakdownTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Robots_go_round_a_broken_one_and_those_that_cannot_are_named_with_the_cause(int workers)
    {
        // The broken robot holds b and c. There is a way round by x, but none to the bay behind c.
        var fleet = SmallFleet.Of(
            "p-q q-r r-a a-b b-c c-d d-e a-x x-d c-bay d-end a-side",
            "b c d end",
            "r a b c d e",
            "q r a b c bay",
            "p q r a b");
        var options = new ReplanOptions { Seeds = 1, Workers = workers, Lookahead = 1, Trace = true };

        var result = Replanner.Simulate(
            fleet.Graph,
            fleet.Map,
            options with { Delays = new() { Share = 0 }, Breakdowns = [new(Agent: 0, Step: 1)] });

        StrandedRobot[] stranded =
        [
            new(0, "r0", StrandingCause.BrokeDown),
            new(2, "r2", StrandingCause.CutOff),
            new(3, "r3", StrandingCause.GoalHeld),
        ];
        Assert.Equal(stranded, result.Stranded);
        Assert.Equal("r a x d e", string.Join(' ', result.Trace?.PathOf(1).Distinct() ?? []));
        Assert.Equal((4, 4, 3), (result.TpgStranded, result.BtpgStranded, result.ReplanStranded));
    }

    [Fact]
    public void A_robot_that_is_only_silent_is_passed_too()
    {
        var fleet = SmallFleet.Of("r-a a-b b-c c-d d-e a-x x-y y-z z-w w-d d-end", "b c d end", "r r a b c d e");
        var options = new ReplanOptions { Workers = 1, Lookahead = 1, Trace = true };

        var result = Replanner.Simulate(
            fleet.Graph,
            fleet.Map,
            options with { Recorded = new([Enumerable.Range(1, 100_000), []]) });

        Assert.Empty(result.Stranded);
        Assert.Equal(100_003, result.Steps);
        Assert.InRange(result.Trace?.Paths[1].Length ?? 0, 8, 15);
    }

    [Fact]
    public void No_robot_is_stranded_that_some_moves_would_bring_home_with_the_others()
    {
        Dictionary<StrandingCause, int> causes = [];
        var rescues = 0;
        for (var seed = 0; seed < 1500; seed++)
        {
            var random = new Random(seed);
            var fleet = SmallFleet.Wandering(random, mostRobots: 5, steps: 30, allowsOneWay: false);
            var (run, _) = Play(fleet, random);
            var dispatcher = run.Dispatcher;
            var robots = Enumerable.Range(0, fleet.Paths.Length).ToLookup(dispatcher.IsBroken);
            var held = robots[true]
                .SelectMany(robot => dispatcher.Order.Copy(robot, dispatcher.ReachedBy(robot)).Places
                    .Take(dispatcher.ClearedTo(robot) - dispatcher.ReachedBy(robot) + 1))
                .ToHashSet();
            int[] working = [.. robots[false]];
            var reachable = Reachable(fleet.Map, held, Array.ConvertAll(working, dispatcher.Order.EndOf));
            rescues += run.Rescues;

            foreach (var (index, robot) in working.Index())
            {
                if (run.ArrivalOf(robot).Cause is not { } cause)
                    continue;
                causes[cause] = causes.GetValueOrDefault(cause) + 1;
                Assert.Equal(cause == StrandingCause.GoalHeld, held.Contains(fleet.Paths[robot][^1]));
                Assert.DoesNotContain(reachable, positions => working.Index().All(other =>
                    positions[other.Index] == fleet.Paths[other.Item][^1]
                    || (other.Index != index && run.ArrivalOf(other.Item).Cause is not null)));
            }
        }

        Assert.True(rescues > 200);
        Assert.All(
            [StrandingCause.GoalHeld, StrandingCause.CutOff, StrandingCause.NoRoom],
            cause => Assert.True(causes.GetValueOrDefault(cause) > 10, $"{cause}"));
    }

    [Fact]
    public void With_breakdowns_on_any_map_nobody_collides_and_exactly_those_off_their_goals_are_named()
    {
        for (var seed = 0; seed < 1000; seed++)
        {
            var random = new Random(seed);
            var fleet = SmallFleet.Wandering(random, mostRobots: 9, steps: 30);

            var (run, trace) = Play(fleet, random);

            var driven = trace.Names.Select((name, robot) =>
                new Agent(name, trace.PathOf(robot)[0], trace.PathOf(robot)[^1]));
            Assert.Empty(PlanValidator.FindFaults(new(fleet.Map, driven, fleet.Problem.Rules), trace));
            Assert.Equal(
                fleet.Problem.Agents.Select((agent, robot) => agent.Goal != trace.PathOf(robot)[^1]),
                trace.Names.Select((_, robot) => run.ArrivalOf(robot).Cause is not null));
        }
    }

    /// <summary>Plays a run in which one or two robots break down.</summary>
    private static (ReplannedRun Run, Plan Trace) Play(SmallFleet fleet, Random random)
    {
        var delays = DelayStream.ForFleet(fleet.Paths.Length, new() { Share = 0.3, Steps = 2 }, random.Next());
        for (var breakdowns = random.Next(1, 3); breakdowns > 0; breakdowns--)
            delays[random.Next(delays.Length)].BreaksDownAt = random.Next(1, random.Next(2) == 0 ? 5 : 30);
        var log = new MoveLog(fleet.Routes);
        var options = new ReplanOptions { Lookahead = random.Next(1, 3), Effort = random.Next(2) };
        var run = new ReplannedRun(fleet.Map, fleet.Routes, delays, options, log);
        var repairer = new Repairer(run.Dispatcher.Forecast, new(fleet.Map), new((ulong)random.Next()));
        while (!run.IsOver)
        {
            Assert.True(run.Step < 10_000, "the run does not end");
            repairer.Run(run.WorkForRepairs, Share.Whole, Take, CancellationToken.None);
            run.Advance(CancellationToken.None);
        }

        var trace = MoveLog.ToPlan(log.ToRoutes(), fleet.Plan.Names, fleet.Map);
        Assert.NotNull(trace);
        return (run, trace);

        void Take(TimedRoute[] repair) => Assert.True(run.Offer(repair));
    }

    /// <summary>All positions that robots can take by moving one at a time.</summary>
    private static List<int[]> Reachable(Map map, HashSet<int> held, int[] start)
    {
        List<int[]> found = [start];
        HashSet<string> seen = [string.Join(' ', start)];
        for (var next = 0; next < found.Count; next++)
        {
            var positions = found[next];
            for (var robot = 0; robot < positions.Length; robot++)
            {
                foreach (var place in map.Successors[positions[robot]].ToArray().Except(held).Except(positions))
                {
                    int[] after = [.. positions];
                    after[robot] = place;
                    if (seen.Add(string.Join(' ', after)))
                        found.Add(after);
                }
            }
        }

        return found;
    }
}
