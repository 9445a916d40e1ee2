namespace DistributedMapf.Core.Tests;

/// <summary>Paths are written as the digits of a keypad-like grid of 3 x 3, whose last cell is blocked.</summary>
public class ValidatorTests
{
    private static readonly Map Grid = Map.Grid(3, 3, [true, true, true, true, true, true, true, true, false]);

    [Theory]
    [InlineData("012 301")]
    [InlineData("01 14 43 30")]
    [InlineData("3345 147")]
    public void Following_rotating_and_waiting_are_valid(string paths) => Assert.Empty(Faults(paths));

    [Theory]
    [InlineData("345 147", FaultKind.Collision, "agents 0 and 1 collide in [1, 1] at step 1")]
    [InlineData("34 11147", FaultKind.Collision, "agents 0 and 1 collide in [1, 1] at step 3")]
    [InlineData("001 110", FaultKind.Swap, "agents 0 and 1 swap [0, 0] and [1, 0] at step 2")]
    [InlineData("02", FaultKind.IllegalMove, "agent 0 cannot move from [0, 0] to [2, 0] at step 1")]
    [InlineData("587", FaultKind.BlockedPlace, "agent 0 is at [2, 2] at step 1, which is a blocked cell")]
    public void A_fault_names_its_agents_place_and_time(string paths, FaultKind kind, string message) =>
        Assert.Equal([(kind, message)], Faults(paths).Select(fault => (fault.Kind, fault.Message)));

    [Fact]
    public void An_agent_that_vanishes_holds_its_goal_for_one_step()
    {
        Assert.Empty(Faults("34 1147", new(AtGoal.Vanish)));
        Assert.Equal(FaultKind.Collision, Assert.Single(Faults("34 147", new(AtGoal.Vanish))).Kind);
    }

    [Fact]
    public void A_ring_is_a_fault_where_rotations_are_forbidden_but_a_queue_is_not()
    {
        var rules = new Rules(Rotations: Rotations.Forbid);
        Assert.Equal(
            "agents 0, 1, 2 and 3 step at once in a ring through [1, 0] at step 1",
            Assert.Single(Faults("01 14 43 30", rules)).Message);
        Assert.Empty(Faults("01 14 43 36", rules));
    }

    [Fact]
    public void A_plan_must_fit_the_problem()
    {
        var problem = new Problem(Grid, [new("0", Cell('0'), Cell('2'))]);
        Assert.Equal(
            [FaultKind.WrongStart, FaultKind.WrongGoal],
            PlanValidator.FindFaults(problem, PlanOf("34")).Select(fault => fault.Kind));
        Assert.Equal(FaultKind.AgentCount, Assert.Single(PlanValidator.FindFaults(problem, PlanOf("012 3"))).Kind);
    }

    [Fact]
    public void A_one_way_edge_cannot_be_driven_backwards()
    {
        var problem = new Problem(Map.Roadmap(["a", "b"], [("a", "b")]), [new("cart", new("b"), new("a"))]);
        Assert.Equal(
            "agent cart cannot move from b to a at step 1",
            Assert.Single(PlanValidator.FindFaults(problem, new([("cart", [new("b"), new("a")])]))).Message);
    }

    private static Place Cell(char digit) => new((digit - '0') % 3, (digit - '0') / 3);

    private static Plan PlanOf(string paths) =>
        new(paths.Split(' ').Select((path, agent) => ($"{agent}", path.Select(Cell))));

    private static List<PlanFault> Faults(string paths, Rules rules = default) =>
        [
            .. PlanValidator.FindFaults(
                new(
                    Grid,
                    paths.Split(' ').Select((path, agent) => new Agent($"{agent}", Cell(path[0]), Cell(path[^1]))),
                    rules),
                PlanOf(paths)),
        ];
}
