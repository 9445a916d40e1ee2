using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Testing;

namespace DistributedMapf.Planning.Tests.Continuous;

/// <summary>
/// Cases on which other continuous solvers have been reported to crash, collide, stall or miss the optimum.
/// </summary>
public class TrapTests
{
    private static readonly Rules Usual = new(Motion: new());

    [Fact]
    public void A_disc_wider_than_a_cell_keeps_off_the_border_and_out_of_gaps_too_narrow()
    {
        var rules = new Rules(Motion: new() { Moves = 8, Radius = 0.75 });
        var plan =
            Discs.Solve(Instances.Grid(Instances.Open(7, 5), rules, (1, 1, 5, 1), (5, 1, 1, 1)), Discs.Optimal).Plan;

        Assert.NotNull(plan);
        Assert.All(plan.PathOf(0).Concat(plan.PathOf(1)), place =>
            Assert.True(place is { X: >= 1 and <= 5, Y: >= 1 and <= 3 }));
        Assert.Equal(
            SolveStatus.Unsolvable,
            Discs.Solve(Instances.Grid("...@.../......./.......", rules, (1, 1, 5, 1)), Discs.Optimal).Status);
        Assert.Throws<InputException>(() => Instances.Grid(Instances.Open(7, 5), rules, (0, 1, 5, 1)));
    }

    [Fact]
    public void Edges_that_cross_between_vertices_with_fractional_coordinates_are_a_collision()
    {
        var problem = Discs.Roadmap(
            [("a", 0.1, 0.15), ("b", 1.3, 1.05), ("c", 0.1, 1.05), ("d", 1.3, 0.15)],
            "ab cd",
            new(Motion: new() { Radius = 0.1, Wait = 0.1 }),
            "ab",
            "cd");

        // They cross at an angle whose half has the cosine 0.8, so one must be 0.2 / 0.8 late: three waits.
        Assert.Equal(3.3, Discs.Solve(problem, Discs.Optimal).Plan?.Cost);
    }

    [Fact]
    public void An_agent_is_in_the_way_several_short_edges_off()
    {
        (string, double, double)[] vertices =
        [
            .. "abcdefghi".Select((name, index) => ($"{name}", 0.25 * index, 0.0)),
            ("x", 1, 2),
            ("y", 1, 0.5),
        ];
        var problem = Discs.Roadmap(
            vertices,
            "ab bc cd de ef fg gh hi xy",
            new(Motion: new() { Radius = 0.5 }),
            "ai",
            "xy");

        var plan = Discs.Solve(problem, Discs.Optimal).Plan;

        Assert.Equal((4.5, 4.5), (plan?.Cost, new Enumeration(problem).Best(4.5)));
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(15.3)]
    [InlineData(153.7)]
    public void A_longer_passing_bay_takes_few_more_nodes(double length)
    {
        (string, double, double)[] vertices =
        [
            ("a", 0, 0), ("b", 0, 1), ("c", 0, 2), ("d", 0, 3), ("e", 0, 4), ("x", length, 2),
        ];
        var result = Discs.Solve(Discs.Roadmap(vertices, "ab bc cd de cx", Usual, "ae", "bd"), Discs.Optimal);

        Assert.Equal(6 + (2 * length), result.Plan?.Cost ?? 0, 1e-6);
        Assert.InRange(result.Expanded, 1, 1000);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(60)]
    public void A_longer_corridor_takes_few_more_nodes(int length)
    {
        var wall = new string('@', length);
        var result = Discs.Solve(
            Instances.Grid(
                $".{wall}./.{new string('.', length)}./.{wall}.",
                new Rules(Motion: new() { Moves = 8 }),
                (0, 0, length + 1, 2),
                (length + 1, 0, 0, 2)),
            Discs.Optimal);

        Assert.Equal((3 * length) + 8, result.Plan?.Cost);
        Assert.InRange(result.Expanded, 1, 2000);
    }

    [Fact]
    public void No_kind_returns_a_dearer_plan_where_one_wait_leads_into_another_conflict()
    {
        (string, double, double)[] vertices =
        [
            ("a", 0, 1), ("b", 1, 1), ("c", 1.5, 1), ("d", 3, 1), ("e", 1, 0), ("f", 1, 2), ("g", 2.5, 0),
            ("h", 2.5, 2),
        ];
        var problem = Discs.Roadmap(vertices, "ab bc cd eb bf gh", new(Motion: new() { Wait = 0.5 }), "ad", "ef", "gh");
        var plain = Discs.Optimal with { Reasoning = BicliquePaper.Reasoning };
        var costs = Discs.OptimalKinds
            .Select(kind => Discs.Solve(problem, plain with { Constraints = kind }).Plan?.Cost)
            .Distinct();

        Assert.Equal(new Enumeration(problem).Best(9), Assert.Single(costs));
    }

    [Fact]
    public void Two_vertices_in_one_spot_are_passed_in_no_time()
    {
        var problem = Discs.Roadmap(
            [("a", 0, 0), ("b", 1, 0), ("c", 1, 0), ("d", 2, 0), ("x", 1, -1), ("y", 1, 1)],
            "ab bc cd xb cy",
            Usual,
            "ad",
            "xy");

        Assert.Equal(
            5,
            Discs.Solve(problem, Discs.Optimal with { Reasoning = new() { JointSearch = false } }).Plan?.Cost);
    }

    [Theory]
    [InlineData("..@..", "agent 0 cannot reach its goal [4, 0]")]
    [InlineData(".....", "agents 0 and 1 can never all reach their goals")]
    public void A_problem_with_no_plan_is_proved_so(string rows, string reason)
    {
        var result = Discs.Solve(
            Instances.Grid(rows, new Rules(Motion: new() { Moves = 8, Wait = 0.5 }), (0, 0, 4, 0), (1, 0, 0, 0)),
            Discs.Optimal);

        Assert.Equal(SolveStatus.Unsolvable, result.Status);
        Assert.StartsWith(reason, result.Reason, StringComparison.Ordinal);
    }
}
