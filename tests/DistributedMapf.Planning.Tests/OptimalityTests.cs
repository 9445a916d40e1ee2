using DistributedMapf.Planning.Tests.Support;

namespace DistributedMapf.Planning.Tests;

public class OptimalityTests
{
    /// <summary>Set DMAPF_TEST_ROUNDS to try that many times as many seeds.</summary>
    private static readonly int Rounds = int.TryParse(
        Environment.GetEnvironmentVariable("DMAPF_TEST_ROUNDS"),
        out var rounds)
        ? rounds
        : 1;

    [Fact]
    public void The_defaults_settle_every_small_problem_as_brute_force_does()
    {
        var unsolvable = 0;
        for (var seed = 0; seed < 500 * Rounds; seed++)
        {
            var problem = Instances.Small(seed);
            var expected = BruteForce.OptimalCost(problem);
            var result = Driver.Solve(problem, new(), mostNodes: 1_000_000);
            var expectedStatus = expected is null ? SolveStatus.Unsolvable : SolveStatus.Optimal;
            Assert.Equal((seed, expectedStatus, expected), (seed, result.Status, (int?)result.Plan?.Cost));
            unsolvable += expected is null ? 1 : 0;
        }

        Assert.InRange(unsolvable, 25 * Rounds, 250 * Rounds);
    }

    [Fact]
    public void Every_mix_of_switches_agrees_with_brute_force()
    {
        Dictionary<string, long> used = [];
        var runs = 0;
        var solved = 0;
        for (var seed = 1_000_000; seed < 1_000_000 + (700 * Rounds); seed++)
        {
            var problem = Instances.Small(seed);
            if (BruteForce.OptimalCost(problem) is not { } expected)
                continue;
            var random = new Random(seed);
            Reasoning[] variants =
                [Switches.TreeOnly, Switches.Random(random), Switches.Random(random), Switches.Random(random)];
            foreach (var reasoning in variants)
            {
                var result = Driver.Solve(problem, reasoning, mostNodes: 300);
                AssertAgrees(expected, result, $"seed {seed}, {reasoning}");
                runs++;
                solved += result.Plan is null ? 0 : 1;
                foreach (var (name, count) in result.Counters)
                    used[name] = used.GetValueOrDefault(name) + count;
            }
        }

        Assert.True(solved > 0.9 * runs, $"only {solved} of {runs} were solved");

        // The counters whose names end in "Nodes" belong to the bounded search.
        var optimalCounters = used.Where(counter => !counter.Key.EndsWith("Nodes", StringComparison.Ordinal));
        Assert.All(optimalCounters, counter => Assert.True(counter.Value > 0, $"{counter.Key} was never used"));
    }

    [Fact]
    public void Every_mix_of_switches_agrees_with_plain_search_on_crowds_too_large_for_brute_force()
    {
        var compared = 0;
        for (var seed = 0; seed < 150 * Rounds; seed++)
        {
            var random = new Random(seed);
            var rules = new Rules(
                seed % 5 == 0 ? AtGoal.Vanish : AtGoal.Stay,
                seed % 3 == 0 ? Rotations.Forbid : Rotations.Allow);
            var problem = Instances.Crowd(
                seed,
                random.Next(6, 13),
                random.NextDouble() * 0.25,
                random.Next(6, 13),
                rules);
            if (Driver.Solve(problem, Switches.Plain, mostNodes: 3000).Plan is not { } expected)
                continue;
            compared++;
            Reasoning[] variants = [new(), Switches.TreeOnly, Switches.Random(random), Switches.Random(random)];
            foreach (var reasoning in variants)
            {
                var result = Driver.Solve(problem, reasoning, mostNodes: 3000);
                AssertAgrees(expected.Cost, result, $"seed {seed}, {reasoning}");
            }
        }

        Assert.True(compared > 100 * Rounds, $"only {compared} were compared");
    }

    /// <summary>
    /// The bound is not above the optimum, and the search has found the optimum unless it was stopped.
    /// </summary>
    private static void AssertAgrees(double optimum, SolveResult result, string run)
    {
        var message =
            $"{run}: {result.Status} with cost {result.Plan?.Cost} and bound {result.LowerBound}, not {optimum}";
        Assert.True(result.LowerBound <= optimum, message);
        Assert.True(result.Status == SolveStatus.Timeout || result.Plan?.Cost == optimum, message);
    }
}
