using static DistributedMapf.Space.Tests.RandomFloor;

namespace DistributedMapf.Space.Tests;

public sealed class SafeIntervalSearchTests
{
    [Fact]
    public void Every_path_is_legal_and_arrives_as_early_as_a_search_of_all_time_steps_does()
    {
        var found = 0;
        var refused = 0;
        var delayed = 0;
        for (var seed = 0; seed < 600; seed++)
        {
            var random = new SeededRandom((ulong)seed);
            var floor = new RandomFloor(random);
            var headway = (1 + random.Next(2)) * Unit;
            var reservations = new Reservations(floor.Graph, headway);
            var oracle = new TimeStepOracle(floor, headway);
            var search = new SafeIntervalSearch(floor.Graph, new(floor.Graph));
            for (var agent = 0; agent < 5; agent++)
            {
                var start = new Pose(
                    random.Next(NodeCount), Facing.FromDegrees(90 * random.Next(4)), random.Next(3) * Unit);
                int? degrees = random.Next(2) == 0 ? null : 90 * random.Next(4);
                var goal = new PathGoal(
                    random.Next(NodeCount),
                    degrees is { } some ? Facing.FromDegrees(some) : Facing.Any);
                List<Step> steps = [];

                var hasPath = search.TryFind(reservations, agent, start, goal, steps, default);

                long? arrival = hasPath ? steps.Select(step => step.End).Append(start.Since).Max() : null;
                Assert.True(
                    oracle.EarliestArrival(start, goal.Node, degrees) == arrival,
                    $"seed {seed}, agent {agent}");
                refused += hasPath ? 0 : 1;
                if (!hasPath)
                    continue;
                AssertDrivable(floor, oracle, start, goal, steps);
                Assert.True(oracle.IsClear(start, steps), $"seed {seed}, agent {agent}");
                found++;
                delayed += start.Since + steps.Sum(step => step.End - step.Start) < arrival ? 1 : 0;
                reservations.Add(agent, start, [.. steps]);
                oracle.Add(start, steps);
            }
        }

        Assert.True(
            found > 1000 && refused > 300 && delayed > 100,
            $"{found} found, {refused} refused, {delayed} delayed");
    }

    [Fact]
    public void Robots_on_lanes_that_cross_with_no_node_take_turns()
    {
        LaneNode[] nodes = [new(new(-1, 0)), new(new(1, 0)), new(new(0, -1)), new(new(0, 1))];
        var builder = new LaneGraphBuilder(TimeScale.Wide, new(Pace: 1, QuarterTurn: 1, CanReverse: false), nodes);
        builder.AddConflict(builder.AddLane(0, 1), builder.AddLane(2, 3));
        var graph = builder.Build();
        var reservations = new Reservations(graph, headway: 1);
        var eastbound = new Pose(0, Facing.FromDegrees(90), 0);
        reservations.Add(0, eastbound, [Step.Move(1, 0, 2 * Unit)]);

        Assert.Equal([Step.Move(3, 2 * Unit, 4 * Unit)], Southbound());
        reservations.Remove(0, eastbound, [Step.Move(1, 0, 2 * Unit)]);
        Assert.Equal([Step.Move(3, 0, 2 * Unit)], Southbound());

        List<Step> Southbound()
        {
            List<Step> steps = [];
            var start = new Pose(2, Facing.FromDegrees(180), 0);
            new SafeIntervalSearch(graph, new(graph))
                .TryFind(reservations, 1, start, new(3, Facing.Any), steps, default);
            return steps;
        }
    }

    private static void AssertDrivable(
        RandomFloor floor,
        TimeStepOracle oracle,
        Pose start,
        PathGoal goal,
        List<Step> steps)
    {
        var node = start.Node;
        var degrees = start.Facing.Code / Facing.PerDegree;
        var clock = start.Since;
        foreach (var step in steps)
        {
            Assert.True(step.Start >= clock);
            clock = step.End;
            if (step.Kind == ActionKind.Move)
            {
                var way = floor.Ways.Single(way => way.From == node && way.To == step.To);
                Assert.True(oracle.CanDrive(way, degrees));
                Assert.Equal(way.Duration, step.End - step.Start);
                node = step.To;
            }
            else
            {
                var next = step.Facing.Code / Facing.PerDegree;
                var quarters = Math.Abs(next - degrees) == 180 ? 2 : 1;
                Assert.Equal(quarters * floor.Kinematics.QuarterTurn * Unit, step.End - step.Start);
                degrees = next;
            }
        }

        Assert.Equal(goal.Node, node);
        Assert.True(goal.Facing == Facing.Any || goal.Facing == Facing.FromDegrees(degrees));
    }
}
