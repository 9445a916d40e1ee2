using DistributedMapf.Generation;

namespace DistributedMapf.Delivery.Tests;

public sealed class PathTests
{
    [Fact]
    public void An_agent_drives_backwards_rather_than_turn_round()
    {
        var site = new Site(
            [
                new("P", 0, 1, NodeRole.Parking, 180),
                new("m", 0, 0),
                new("A", -3, 0, NodeRole.Pickup, 270),
                new("B", 2, 0, NodeRole.Delivery, 270),
            ],
            [("P", "m"), ("m", "A"), ("m", "B")]);

        var schedule = new DeliveryProblem(site, [new("A", "B")]).Solve(new());

        Assert.Equal(10 + 20 + 30 + 20 + 30 + 20 + 20, schedule.Makespan);
    }

    [Theory]
    [InlineData(-90)]
    [InlineData(360)]
    [InlineData(33.690067525979785)]
    public void An_agent_loads_in_the_very_facing_that_the_site_gives(double facing)
    {
        var site = new Site(
            [new("P", 0, 0, NodeRole.Parking), new("A", 1, 0, NodeRole.Endpoint, facing)],
            [("P", "A")]);

        var actions = new DeliveryProblem(site, [new("A", "A")]).Solve(new()).Agents[0].Actions;

        Assert.Equal(facing, actions.TakeWhile(action => action.Kind != ActionKind.Load).Last().Facing);
    }

    [Fact]
    public void Every_path_arrives_as_early_as_a_search_of_all_time_steps_does()
    {
        var paths = 0;
        for (var seed = 0; seed < 12; seed++)
        {
            var site = SiteGenerator.Generate(
                new() { Columns = 4, Rows = 3, Spacing = 2, Parking = 8, Endpoints = 4, Seed = seed });
            var options = new DeliveryOptions
            {
                FleetSizes = [8],
                Clearance = 1 + (seed % 3),
                Durations = new() { Move = 1, Rotate = TimeStepSearch.QuarterTurnUnits, Load = 3, Unload = 3 },
            };
            var model = new DeliveryModel(TaskGenerator.Generate(site, 15, seed), options);
            Sites.Watch(model, (token, turn) =>
            {
                var travel = turn.Steps?.Where(step => step.Kind is ActionKind.Move or ActionKind.Rotate).ToArray();
                if (travel is null or [])
                    return;
                var start = token.HolderRecord.Route.FreePose(token.Now);
                var end = start.After(travel);
                int? goalFacing = turn.Assignment.Stop == Stop.Endpoint ? end.Facing.Code : null;

                var earliest = new TimeStepSearch(model, token).EarliestArrival(start, end.Node, goalFacing);

                Assert.Equal(earliest, travel[^1].End);
                paths++;
            });
        }

        Assert.InRange(paths, 400, 4000);
    }
}
