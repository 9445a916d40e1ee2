using DistributedMapf.Planning.Anytime;
using DistributedMapf.Planning.Anytime.Guidance;
using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Tests.Support;

namespace DistributedMapf.Planning.Tests;

public class FirstPlanTests
{
    private static readonly MemoryBudget Plenty = new(long.MaxValue);

    [Fact]
    public void A_slope_gives_the_true_rise_along_every_edge_from_which_the_goal_is_in_reach()
    {
        foreach (var problem in Enumerable.Range(0, 200).Select(Instances.Small).Append(Instances.Crowd(seed: 1, side: 60, blocked: 0.3, agents: 2)))
        {
            var (table, slope, toll) = (new DistanceTables(problem, Plenty)[0], new Slopes(problem, Plenty)[0], new EdgeCosts(problem.Map).TableTo(problem.Goals[0], problem.Starts[0]));
            foreach (var from in Enumerable.Range(0, table.Length).Where(vertex => table[vertex] != DistanceTables.Unreachable))
            {
                foreach (var to in problem.Map.Successors[from])
                {
                    if (table[to] == DistanceTables.Unreachable)
                        Assert.True(Math.Min(slope.Rise(from, to), toll.Rise(from, to)) >= Slope.DeadEnd);
                    else
                        Assert.Equal(table[to] - table[from], slope.Rise(from, to));
                    if (Math.Max(table[from], table[to]) <= slope.AtStart && slope.AtStart < Time.Never)
                        Assert.Equal(EdgeCosts.Least * slope.Rise(from, to), toll.Rise(from, to));
                }
            }
        }
    }

    [Fact]
    public void On_a_grid_a_slope_takes_two_bits_a_place() =>
        Assert.Equal(64 * 64 / 4, new Slopes(Instances.Grid(Instances.Open(64, 64), (0, 0, 5, 5)), Plenty)[0].Bytes);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void Every_kind_of_attempt_gives_a_valid_plan_or_gives_up(int attempt)
    {
        var (tried, planned) = (0, 0);
        var crowds = Enumerable.Range(0, 12).Select(seed => Instances.Crowd(seed, side: 20, blocked: 0.1, agents: 60, new((AtGoal)(seed % 2), (Rotations)(seed / 2 % 2))));
        foreach (var problem in Enumerable.Range(0, 300).Select(Instances.Small).Concat(crowds))
        {
            var slopes = new Slopes(problem, Plenty);
            var shortest = Enumerable.Range(0, problem.Agents.Count).Sum(agent => (long)slopes[agent].AtStart);
            if (shortest >= Time.Never)
                continue;
            var builder = PlanAttempts.Begin(attempt, problem, slopes, seed: tried++, Plenty);
            while (!builder.IsFinished)
                builder.Step(ceiling: 100 + (20 * shortest), CancellationToken.None);
            if (builder.Paths is null)
                continue;
            planned++;
            Assert.Empty(PlanValidator.FindFaults(problem, Plan.FromVertices(problem, builder.Paths)));
        }

        Assert.InRange(planned, tried / 2, tried);
    }
}
