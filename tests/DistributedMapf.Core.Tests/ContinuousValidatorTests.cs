using System.Globalization;

namespace DistributedMapf.Core.Tests;

/// <summary>
/// On a grid of 5 x 5 whose cell [2, 0] is blocked. A path is written as x,y@time for each place; agents are separated
/// by slashes.
/// </summary>
public class ContinuousValidatorTests
{
    private static readonly Map Grid = Map.Grid(5, 5, [.. Enumerable.Range(0, 25).Select(cell => cell != 2)]);

    [Theory]
    [InlineData("0,1@0 1,1@1 / 1,1@0 1,2@1", 0.3535533906)]
    [InlineData("0,1@0 4,1@4 / 4,2@0 0,2@4", 0.5)]
    [InlineData("0,0@0 0,0@0.25 3,4@5.25", 0.3)]
    public void Discs_may_touch_each_other_and_walls_and_wait_for_any_time(string paths, double radius) =>
        Assert.Empty(Faults(paths, radius));

    [Theory]
    [InlineData(
        "0,1@0 1,1@1 / 1,1@0 1,2@1",
        0.354,
        FaultKind.Collision,
        "agents 0 and 1 collide near [0, 1] at time 0.5: their centres are 0.707107 apart, and need 0.708")]
    [InlineData(
        "0,2@0 4,2@4 / 2,2@0",
        0.1,
        FaultKind.Collision,
        "agents 0 and 1 collide near [0, 2] at time 2: their centres are 0 apart, and need 0.2")]
    [InlineData(
        "1,0@0 2,1@1.4142136",
        0.01,
        FaultKind.BlockedPlace,
        "agent 0 overlaps [2, 0], which is a blocked cell, as it moves from [1, 0] to [2, 1] at time 0")]
    [InlineData(
        "0,0@0 4,0@4",
        0.01,
        FaultKind.BlockedPlace,
        "agent 0 overlaps [2, 0], which is a blocked cell, as it moves from [0, 0] to [4, 0] at time 0")]
    [InlineData(
        "4,2@0",
        0.6,
        FaultKind.BlockedPlace,
        "agent 0 overlaps [5, 2], which is outside the map of width 5 and height 5, at its start")]
    [InlineData(
        "0,1@0 1,2@1",
        0.3,
        FaultKind.WrongTiming,
        "agent 0 takes 1 to move from [0, 1] to [1, 2] at time 0, but at unit speed that takes 1.4142136")]
    [InlineData("0,1@1 1,1@2", 0.3, FaultKind.WrongTiming, "agent 0 begins at time 1, not at 0")]
    [InlineData(
        "0,1@0 0,1@-1 1,1@0",
        0.3,
        FaultKind.WrongTiming,
        "agent 0 is at [0, 1] at time -1, before it is at [0, 1] at time 0")]
    public void A_fault_names_its_agents_place_and_time(string paths, double radius, FaultKind kind, string message) =>
        Assert.Equal([(kind, message)], Faults(paths, radius).Select(fault => (fault.Kind, fault.Message)));

    [Fact]
    public void An_agent_that_has_vanished_is_in_nobodys_way() =>
        Assert.Empty(Faults("0,2@0 4,2@4 / 2,3@0 2,2@1", 0.3, new(AtGoal.Vanish)));

    [Fact]
    public void The_problems_moves_and_radius_count_where_it_has_them()
    {
        Assert.Equal(
            FaultKind.IllegalMove,
            Assert.Single(Faults("0,1@0 1,3@2.236068", 0.3, new(Motion: new() { Moves = 8 }))).Kind);
        Assert.Empty(Faults("0,1@0 1,3@2.236068", 0.3, new(Motion: new() { Moves = 16 })));
        Assert.Equal(
            FaultKind.Collision,
            Assert.Single(Faults("0,1@0 1,1@1 / 1,1@0 1,2@1", 0.3, new(Motion: new() { Radius = 0.4 }))).Kind);
    }

    [Fact]
    public void The_overlaps_found_are_those_that_fine_sampling_finds()
    {
        var random = new Random(1);
        var overlaps = 0;
        for (var trial = 0; trial < 200; trial++)
        {
            var atGoal = trial % 2 == 0 ? AtGoal.Stay : AtGoal.Vanish;
            List<Track> tracks = [.. Enumerable.Range(0, 5).Select(agent => Wander(agent, random))];
            var found = OverlapScan.Run(tracks, 0.3, atGoal)
                .Select(overlap => (overlap.First, overlap.Second))
                .ToList();
            overlaps += found.Count;
            var pairs = from first in tracks
                        from second in tracks
                        where first.Agent < second.Agent
                        select (first, second);
            foreach (var (first, second) in pairs)
            {
                var end = atGoal == AtGoal.Stay
                    ? Math.Max(first.Times[^1], second.Times[^1])
                    : Math.Min(first.Times[^1], second.Times[^1]);
                var least = Enumerable.Range(0, 1001)
                    .Min(sample => first.At(end * sample / 1000).DistanceTo(second.At(end * sample / 1000)));
                Assert.True(
                    found.Contains((first, second)) ? least < 0.6 + (end / 1000) : least > 0.6 - Motion.Tolerance,
                    $"trial {trial}: {least}");
            }
        }

        Assert.InRange(overlaps, 100, 1900);
    }

    [Theory]
    [InlineData(0.6, 1, 2, 2, 2, "at its start [2, 2] agent b overlaps agent a at [1, 2]")]
    [InlineData(0.6, 0, 2, 2, 2, "at its start [0, 2] agent a overlaps [-1, 2], which is outside the map")]
    [InlineData(0.8, 1, 2, 3, 2, "at its goal [2, 3] agent b overlaps agent a at its goal [1, 3]")]
    [InlineData(0, 1, 2, 3, 2, "the radius (`Motion.Radius`) must be 0.001 to 32")]
    [InlineData(double.NaN, 1, 2, 3, 2, "the radius (`Motion.Radius`) must be")]
    public void Discs_that_do_not_fit_where_they_start_or_end_are_refused(
        double radius,
        int x,
        int y,
        int otherX,
        int otherY,
        string cause)
    {
        Agent[] agents = [new("a", new(x, y), new(1, 3)), new("b", new(otherX, otherY), new(2, 3))];
        var fault = Assert.Throws<InputException>(() =>
            new Problem(Grid, agents, new(Motion: new() { Radius = radius })));
        Assert.Contains(cause, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_roadmap_needs_finite_positions_for_continuous_time()
    {
        Agent[] agents = [new("cart", new("a"), new("a"))];
        Assert.Throws<InputException>(() => new Problem(Map.Roadmap(["a"], []), agents, new(Motion: new())));
        Assert.Throws<InputException>(() => Map.Roadmap([("a", new Point(double.NaN, 0))], []));
        Assert.Equal(new(0.5, -2), Map.Roadmap([("a", new Point(0.5, -2))], []).PositionOf(new Place("a")));
    }

    private static Track Wander(int agent, Random random)
    {
        var points = Enumerable.Range(0, random.Next(1, 6))
            .Select(_ => new Point(4 * random.NextDouble(), 4 * random.NextDouble()))
            .ToArray();
        var times = new double[points.Length];
        for (var step = 1; step < points.Length; step++)
            times[step] = times[step - 1] + points[step].DistanceTo(points[step - 1]);
        return new(agent, points, times);
    }

    private static List<PlanFault> Faults(string text, double radius, Rules rules = default)
    {
        var paths = text.Split(" / ").Select(path => path.Split(' ').Select(Step).ToArray()).ToArray();
        var problem = new Problem(
            Grid, paths.Select((path, agent) => new Agent($"{agent}", path[0].Place, path[^1].Place)), rules);
        return
        [
            .. PlanValidator.FindFaults(
                problem,
                Plan.Continuous(paths.Select((path, agent) => ($"{agent}", path.AsEnumerable())), radius)),
        ];

        static (Place Place, double Time) Step(string step) =>
            (new(step[0] - '0', step[2] - '0'), double.Parse(step[4..], CultureInfo.InvariantCulture));
    }
}
