using DistributedMapf.Generation;

namespace DistributedMapf.Delivery.Tests;

public sealed class PathTests
{
    private static readonly long Unit = Ticks.Of(1);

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
            var scene = new Scene(TaskGenerator.Generate(site, 15, seed), new() { FleetSizes = [8], Clearance = 1 + (seed % 3), Durations = new() { Move = 1, Rotate = 2, Load = 3, Unload = 3 } });
            Sites.Watch(scene, (token, turn) =>
            {
                if (turn.Steps?.Where(step => step.Kind is ActionKind.Move or ActionKind.Rotate).ToArray() is not [.., var last] steps)
                    return;
                var route = token.Agents[token.Bearer].Route;
                var committed = route.Committed(token.Now);
                var start = route.From.After(committed) with { Since = Math.Max(token.Now, committed.IsEmpty ? 0 : committed[^1].End) };
                var end = start.After(steps);
                Assert.Equal(Earliest(scene, token, start, end.Node, turn.Duty.Errand == Errand.Endpoint ? end.Facing : null), last.End);
                paths++;
            });
        }

        Assert.InRange(paths, 400, 4000);
    }

    /// <summary>Breadth-first over node, facing and whole time, reading the other agents' routes rather than their index.</summary>
    private static long Earliest(Scene scene, Token token, Pose start, int goal, int? goalFacing)
    {
        List<(int A, int B, long From, long Until)> holds = [];
        foreach (var route in token.Agents.ToArray().Where((_, agent) => agent != token.Bearer).Select(agent => agent.Route))
        {
            var (node, since) = (route.From.Node, route.From.Since);
            foreach (var move in route.Steps.Where(step => step.Kind == ActionKind.Move))
            {
                holds.AddRange([(node, node, since, move.Start + scene.Clearance), (node, move.Target, move.Start, move.End), (move.Target, node, move.Start, move.End)]);
                (node, since) = (move.Target, move.End);
            }

            holds.Add((node, node, since, Ticks.Forever));
        }

        var byPlace = holds.ToLookup(hold => (hold.A, hold.B));
        var open = new PriorityQueue<(int Node, int Facing), long>([((start.Node, start.Facing), start.Since)]);
        for (HashSet<(int, int, long)> seen = []; open.TryDequeue(out var state, out var time);)
        {
            var (node, facing) = state;
            if (!seen.Add((node, facing, time)) || !IsFree(node, node, time, time + scene.Clearance))
                continue;
            if (node == goal && facing == (goalFacing ?? facing) && IsFree(node, node, time, Ticks.Forever))
                return time;
            open.Enqueue(state, time + Unit);
            if (IsFree(node, node, time, time + (2 * Unit)))
                open.EnqueueRange([(node, (facing + 90_000) % 360_000), (node, (facing + 270_000) % 360_000)], time + (2 * Unit));
            foreach (var arc in scene.Layout.ArcsOf(node))
            {
                if ((arc.Heading - facing) % 180_000 == 0 && (arc.To == goal || !scene.Layout.IsStation[arc.To]) && IsFree(node, arc.To, time, time + arc.Duration))
                    open.Enqueue((arc.To, facing), time + arc.Duration);
            }
        }

        return -1;

        bool IsFree(int a, int b, long from, long until) => byPlace[(a, b)].All(hold => hold.Until <= from || until <= hold.From);
    }
}
