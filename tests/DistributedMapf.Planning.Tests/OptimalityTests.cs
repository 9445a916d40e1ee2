using DistributedMapf.Planning.Tests.Support;

namespace DistributedMapf.Planning.Tests;

public class OptimalityTests
{
    /// <summary>Set DMAPF_TEST_ROUNDS to try that many times as many seeds.</summary>
    private static readonly int Rounds = int.TryParse(Environment.GetEnvironmentVariable("DMAPF_TEST_ROUNDS"), out var rounds) ? rounds : 1;

    [Fact]
    public void The_defaults_settle_every_small_problem_as_brute_force_does()
    {
        var unsolvable = 0;
        for (var seed = 0; seed < 500 * Rounds; seed++)
        {
            var problem = Instances.Small(seed);
            var expected = BruteForce.OptimalCost(problem);
            var result = Driver.Solve(problem, new(), mostNodes: 1_000_000);
            Assert.Equal((seed, expected is null ? SolveStatus.Unsolvable : SolveStatus.Optimal, expected), (seed, result.Status, (int?)result.Plan?.Cost));
            unsolvable += expected is null ? 1 : 0;
        }

        Assert.InRange(unsolvable, 25 * Rounds, 250 * Rounds);
    }

    [Fact]
    public void Every_mix_of_switches_agrees_with_brute_force()
    {
        Dictionary<string, long> used = [];
        var (runs, solved) = (0, 0);
        for (var seed = 1_000_000; seed < 1_000_000 + (700 * Rounds); seed++)
        {
            var problem = Instances.Small(seed);
            if (BruteForce.OptimalCost(problem) is not { } expected)
                continue;
            var random = new Random(seed);
            foreach (var reasoning in new[] { Switches.TreeOnly, Switches.Random(random), Switches.Random(random), Switches.Random(random) })
            {
                var result = Driver.Solve(problem, reasoning, mostNodes: 300);
                Assert.True(result.LowerBound <= expected && result.Status != SolveStatus.Unsolvable, $"seed {seed}, {reasoning}: {result.Status} with bound {result.LowerBound}, not {expected}");
                Assert.True(result.Status == SolveStatus.Timeout || result.Plan?.Cost == expected, $"seed {seed}, {reasoning}: cost {result.Plan?.Cost}, not {expected}");
                (runs, solved) = (runs + 1, solved + (result.Plan is null ? 0 : 1));
                foreach (var (name, count) in result.Counters)
                    used[name] = used.GetValueOrDefault(name) + count;
            }
        }

        Assert.True(solved > 0.9 * runs, $"only {solved} of {runs} were solved");
        Assert.All(used.Where(counter => !counter.Key.EndsWith("Nodes", StringComparison.Ordinal)), counter => Assert.True(counter.Value > 0, $"{counter.Key} was never used"));
    }

    [Fact]
    public void Every_mix_of_switches_agrees_with_plain_search_on_crowds_too_large_for_brute_force()
    {
        var compared = 0;
        for (var seed = 0; seed < 150 * Rounds; seed++)
        {
            var random = new Random(seed);
            var rules = new Rules(seed % 5 == 0 ? AtGoal.Vanish : AtGoal.Stay, seed % 3 == 0 ? Rotations.Forbid : Rotations.Allow);
            var problem = Instances.Crowd(seed, random.Next(6, 13), random.NextDouble() * 0.25, random.Next(6, 13), rules);
            if (Driver.Solve(problem, Switches.Plain, mostNodes: 3000).Plan is not { } expected)
                continue;
            compared++;
            foreach (var reasoning in new[] { new Reasoning(), Switches.TreeOnly, Switches.Random(random), Switches.Random(random) })
            {
                var result = Driver.Solve(problem, reasoning, mostNodes: 3000);
                Assert.True(result.Status == SolveStatus.Timeout ? result.LowerBound <= expected.Cost : result.Plan?.Cost == expected.Cost, $"seed {seed}, {reasoning}: {result.Status} at {result.LowerBound}, not {expected.Cost}");
            }
        }

        Assert.True(compared > 100 * Rounds, $"only {compared} were compared");
    }
}
