using DistributedMapf.Generation;
using DistributedMapf.Space;

namespace DistributedMapf.Delivery.Tests;

public sealed class PathTests
{
    private static readonly long Unit = SiteGraph.Scale.ToTicks(1);

    [Fact]
    public void An_agent_drives_backwards_rather_than_turn_round()
    {
        var site = new Site(
            [new("P", 0, 1, NodeRole.Parking, 180), new("m", 0, 0), new("A", -3, 0, NodeRole.Pickup, 270), new("B", 2, 0, NodeRole.Delivery, 270)],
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
        var site = new Site([new("P", 0, 0, NodeRole.Parking), new("A", 1, 0, NodeRole.Endpoint, facing)], [("P", "A")]);

        var actions = new DeliveryProblem(site, [new("A", "A")]).Solve(new()).Agents[0].Actions;

        Assert.Equal(facing, actions.TakeWhile(action => action.Kind != ActionKind.Load).Last().Facing);
    }

    [Fact]
    public void Every_path_arrives_as_early_as_a_search_of_all_time_steps_does()
    {
        var paths = 0;
        for (var seed = 0; seed < 12; seed++)
        {
            var site = SiteGenerator.Generate(new() { Columns = 4, Rows = 3, Spacing = 2, Parking = 8, Endpoints = 4, Seed = seed });
            var model = new DeliveryModel(TaskGenerator.Generate(site, 15, seed), new() { FleetSizes = [8], Clearance = 1 + (seed % 3), Durations = new() { Move = 1, Rotate = 2, Load = 3, Unload = 3 } });
            Sites.Watch(model, (token, turn) =>
            {
                if (turn.Steps?.Where(step => step.Kind is ActionKind.Move or ActionKind.Rotate).ToArray() is not [.., var last] steps)
                    return;
                var start = token.HolderRecord.Route.FreePose(token.Now);
                var end = start.After(steps);
                Assert.Equal(Earliest(model, token, start, end.Node, turn.Assignment.Stop == Stop.Endpoint ? end.Facing.Code : null), last.End);
                paths++;
            });
        }

        Assert.InRange(paths, 400, 4000);
    }

    /// <summary>Breadth-first over node, facing and whole time, reading the other agents' routes rather than their index.</summary>
    private static long Earliest(DeliveryModel model, Token token, Pose start, int goal, int? goalFacing)
    {
        List<(int A, int B, long From, long Until)> holds = [];
        foreach (var route in token.Agents.ToArray().Where((_, agent) => agent != token.Holder).Select(agent => agent.Route))
        {
            var (node, since) = (route.Start.Node, route.Start.Since);
            foreach (var move in route.Steps.Where(step => step.Kind == ActionKind.Move))
            {
                holds.AddRange([(node, node, since, move.Start + model.Headway), (node, move.To, move.Start, move.End), (move.To, node, move.Start, move.End)]);
                (node, since) = (move.To, move.End);
            }

            holds.Add((node, node, since, Ticks.Never));
        }

        var byPlace = holds.ToLookup(hold => (hold.A, hold.B));
        var open = new PriorityQueue<(int Node, int Facing), long>([((start.Node, start.Facing.Code), start.Since)]);
        for (HashSet<(int, int, long)> seen = []; open.TryDequeue(out var state, out var time);)
        {
            var (node, facing) = state;
            if (!seen.Add((node, facing, time)) || !IsFree(node, node, time, time + model.Headway))
                continue;
            if (node == goal && facing == (goalFacing ?? facing) && IsFree(node, node, time, Ticks.Never))
                return time;
            open.Enqueue(state, time + Unit);
            if (IsFree(node, node, time, time + (2 * Unit)))
                open.EnqueueRange([(node, (facing + 90_000) % 360_000), (node, (facing + 270_000) % 360_000)], time + (2 * Unit));
            foreach (var lane in model.Graph.Lanes.LanesFrom(node))
            {
                if ((lane.Heading.Code - facing) % 180_000 == 0 && (lane.To == goal || !model.Graph.Lanes.IsTerminal[lane.To]) && IsFree(node, lane.To, time, time + lane.Duration))
                    open.Enqueue((lane.To, facing), time + lane.Duration);
            }
        }

        return -1;

        bool IsFree(int a, int b, long from, long until) => byPlace[(a, b)].All(hold => hold.Until <= from || until <= hold.From);
    }
}
