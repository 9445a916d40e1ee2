using DistributedMapf.Planning.Tests.Support;

namespace DistributedMapf.Planning.Tests;

/// <summary>
/// The two-agent examples of the symmetry paper, rebuilt from its text, with only the technique in question on.
/// </summary>
public class SymmetryTests
{
    private const string Corridor = "@@@@/.@@./..../.@@.";

    private static readonly Reasoning Corridors = Switches.Plain with { Corridors = CorridorReasoning.Generalized };

    [Theory]
    [InlineData(RectangleReasoning.Paths, 4)]
    [InlineData(RectangleReasoning.Paths, 30)]
    [InlineData(RectangleReasoning.Segments, 30)]
    [InlineData(RectangleReasoning.Generalized, 4)]
    [InlineData(RectangleReasoning.Generalized, 30)]
    public void A_rectangle_of_any_size_takes_one_split(RectangleReasoning rectangles, int side) =>
        AssertOneSplit(
            Crossing(side),
            Switches.Plain with { Rectangles = rectangles },
            "rectangleSplits",
            cost: (4 * (side - 2)) + 1);

    [Fact]
    public void Without_reasoning_a_rectangle_takes_many_splits() =>
        Assert.True(Driver.Solve(Crossing(8), Switches.Plain, 10_000).Expanded > 100);

    [Fact]
    public void Mutex_propagation_resolves_a_cardinal_rectangle_in_one_split() =>
        AssertOneSplit(Crossing(12), Switches.Plain with { Mutex = true }, "mutexSplits", cost: 41);

    [Theory]
    [InlineData(RectangleReasoning.Segments)]
    [InlineData(RectangleReasoning.Generalized)]
    public void A_rectangle_between_segments_takes_one_split(RectangleReasoning rectangles)
    {
        // Both agents first travel away from their goals, round a wall, so neither whole path is Manhattan-optimal.
        var problem = Instances.Grid(
            "@@@...@@/@@@.@@@@/@@@....@/.......@/.@.....@/.@....../@@....@@/@@@@@.@@", (0, 5, 7, 5), (5, 0, 5, 7));
        Assert.Equal(
            0,
            Driver.Solve(problem, Switches.Plain with
            {
                Rectangles =
                RectangleReasoning.Paths
            }, 1000).Counters["rectangleSplits"]);
        AssertOneSplit(problem, Switches.Plain with { Rectangles = rectangles }, "rectangleSplits", cost: 23);
    }

    [Fact]
    public void An_area_with_a_hole_takes_one_split() => AssertOneSplit(
        Instances.Grid("......./......./......./...@.../......./......./.......", (0, 1, 6, 5), (1, 0, 5, 6)),
        Switches.Plain with { Rectangles = RectangleReasoning.Generalized },
        "rectangleSplits",
        cost: 21);

    [Fact]
    public void Rectangle_reasoning_is_not_used_on_a_roadmap()
    {
        var grid = Crossing(5);
        var result = Driver.Solve(
            AsRoadmap(grid), Switches.Plain with { Rectangles = RectangleReasoning.Generalized }, 1000);
        Assert.Equal((13, 0), (result.Plan?.Cost, result.Counters["rectangleSplits"]));
    }

    [Fact]
    public void A_target_conflict_takes_one_split()
    {
        var problem = Instances.Grid("@@@@@/...../@@.@@", (0, 1, 4, 1), (2, 1, 3, 1));
        AssertOneSplit(problem, Switches.Plain with { Targets = true }, "targetSplits", cost: 8);
        AssertOneSplit(AsRoadmap(problem), Switches.Plain with { Targets = true }, "targetSplits", cost: 8);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(40)]
    public void A_corridor_of_any_length_takes_one_split(int length)
    {
        var side = $".{new string('@', length - 1)}.";
        var problem = Instances.Grid(
            $"{side}/{new string('.', length + 1)}/{side}", (0, 2, length, 2), (length, 0, 0, 0));
        var basic = Switches.Plain with { Corridors = CorridorReasoning.Basic };
        AssertOneSplit(problem, basic, "corridorSplits", cost: (3 * length) + 5);
        AssertOneSplit(AsRoadmap(problem), basic, "corridorSplits", cost: (3 * length) + 5);
    }

    [Fact]
    public void A_pseudo_corridor_takes_one_split() => AssertOneSplit(
        Instances.Grid("@@..@@/....../.@@@@./.@@@@.", (0, 2, 5, 3), (5, 2, 0, 3)),
        Switches.Plain with { Corridors = CorridorReasoning.Pseudo },
        "pseudoCorridorSplits",
        cost: 18);

    [Fact]
    public void A_corridor_with_a_start_inside_takes_one_split() =>
        AssertOneSplit(Instances.Grid(Corridor, (1, 2, 3, 3), (3, 1, 0, 1)), Corridors, "corridorSplits", cost: 10);

    [Fact]
    public void A_corridor_with_a_goal_inside_takes_one_split() =>
        AssertOneSplit(
            Instances.Grid(Corridor, (0, 3, 2, 2), (3, 1, 0, 1)), Corridors, "corridorTargetSplits", cost: 12);

    [Fact]
    public void A_corridor_with_both_goals_inside_takes_one_split_if_there_is_a_way_round() =>
        AssertOneSplit(
            Instances.Grid("..../.@@./..../.@@.", (0, 3, 2, 2), (3, 1, 1, 2)),
            Corridors,
            "corridorTargetSplits",
            cost: 10);

    private static Problem Crossing(int side) =>
        Instances.Grid(Instances.Open(side, side), (0, 1, side - 1, side - 2), (1, 0, side - 2, side - 1));

    private static Problem AsRoadmap(Problem grid)
    {
        var vertices = Enumerable.Range(0, grid.Map.PlaceCount).ToArray();
        var edges = from source in vertices
                    from target in grid.Map.Successors[source].ToArray()
                    select (Name(source), Name(target));
        var agents = grid.Agents.Select(agent =>
            new Agent(agent.Name, new(agent.Start.ToString()), new(agent.Goal.ToString())));
        return new(Map.Roadmap(vertices.Select(Name), edges), agents);

        string Name(int vertex) => grid.Map.PlaceOf(vertex).ToString();
    }

    private static void AssertOneSplit(Problem problem, Reasoning reasoning, string counter, long cost)
    {
        var result = Driver.Solve(problem, reasoning, mostNodes: 1000);
        Assert.Equal((cost, 1, 1), (result.Plan?.Cost, result.Expanded, result.Counters[counter]));
        if (problem.Map.PlaceCount <= 64)
            Assert.Equal(cost, BruteForce.OptimalCost(problem) ?? -1);
    }
}
